"""The kinds of work that a workspace serves. Whatever differs between them is asked of the `Job`."""

from curation.model import Alignment
from curation.workspace.jobs.job import JOBS, Job
from curation.workspace.jobs.linking import Linking
from curation.workspace.jobs.mapping_set import MappingSet
from curation.workspace.jobs.sheet import Sheet

__all__ = ["JOBS", "Job", "Linking", "MappingSet", "Sheet", "job_for"]


def job_for(alignment: Alignment) -> type[Job]:
    """The job that the input calls for."""
    return next(job for job in (Sheet, MappingSet, Linking) if job.takes(alignment))
