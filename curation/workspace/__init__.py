"""A curator's work on one alignment: the log of decisions, the review queue, previews and new releases.

`Workspace` is the façade. Its parts may use every package but `cli`, and of each other only those named earlier:
jobs, decisions, storage, queue, releases, exchange, queries.
"""

from curation.workspace.queries.search import search
from curation.workspace.releases.comparison import compare
from curation.workspace.workspace import Workspace

__all__ = ["Workspace", "compare", "search"]
