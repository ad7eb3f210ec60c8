"""Reconciliation of n-ary relations, after Monnin et al.: which statements are the same, more specific or related."""

from curation.formats.rdf.sparql import Endpoint
from curation.reconciliation.config import Dimension, ReconciliationConfig
from curation.reconciliation.explanation import Explanation
from curation.reconciliation.links import Link, Links
from curation.reconciliation.reconciling import reconcile

__all__ = ["Dimension", "Endpoint", "Explanation", "Link", "Links", "ReconciliationConfig", "reconcile"]
