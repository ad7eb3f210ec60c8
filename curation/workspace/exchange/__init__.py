"""Verdicts that go to colleagues, and come back from them."""
