import subprocess
import sys

from curation.present import markup


def test_a_character_that_no_page_can_hold_is_marked():
    assert markup.escape("a\0b<") == "a\ufffdb&lt;"
    assert markup.escape_markdown("a\0b*") == "a\ufffdb\\*"


def test_a_value_shows_itself_when_nothing_else_was_imported():
    program = "import curation; print(curation.sample().source._repr_html_())"
    shown = subprocess.run([sys.executable, "-c", program], capture_output=True, text=True, check=True).stdout
    assert "<table>" in shown
