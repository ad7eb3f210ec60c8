"""Drop the directions of least total confidence."""

from curation.repairs.strategy import Strategy


class Optimal(Strategy, name="optimal"):
    """It is what every strategy does unless it says otherwise."""
