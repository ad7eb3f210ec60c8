"""One unwanted consequence of the mappings."""

from functools import cached_property
from typing import TYPE_CHECKING

from curation.present import markup
from curation.violations import explanation
from curation.violations.consequence import Consequence

if TYPE_CHECKING:
    import networkx as nx


class Violation(Consequence):
    """A root cause, which stands for `count` consequences. Two violations are equal when their keys are."""

    @cached_property
    def summary(self) -> str:
        """One plain sentence."""
        return explanation.summary(self)

    def sentences(self) -> list[str]:
        """The explanation, a step a sentence."""
        return explanation.sentences(self)

    def to_markdown(self) -> str:
        """The explanation with the terms' identifiers, to paste into an issue tracker."""
        return explanation.to_markdown(self)

    def graph(self) -> "nx.DiGraph[str]":
        """The explanation as a graph whose edges point up."""
        from curation.violations.graph import graph_of

        return graph_of(self)

    def __repr__(self) -> str:
        return f"<Violation: {self.summary}>"

    def _repr_html_(self) -> str:
        return markup.card(self.summary, notes=self.sentences())
