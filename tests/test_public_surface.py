"""Programs written against a release must keep working, so every change of the surface is a deliberate one."""

import re
from pathlib import Path

import curation
import widgets
from tests.public_surface import RECORD, surface


def test_the_public_surface_is_the_recorded_one():
    recorded, present = set(RECORD.read_text(encoding="utf-8").splitlines()), set(surface())
    assert not recorded - present, "Changed or gone. Only a new optional argument is safe for existing programs."
    assert not present - recorded, "New. If it is meant to last, record it: python -m tests.public_surface"


def test_the_manual_lists_every_public_name():
    page = (Path(__file__).parents[1] / "docs" / "api.md").read_text(encoding="utf-8")
    assert {*curation.__all__, *widgets.__all__} - set(re.findall(r"`(\w+)[`(]", page)) == set()
