"""Terms of the sample that the tests speak of."""

MOUSE, FISH = "https://example.org/mouse/MOUSE_", "https://example.org/zebrafish/FISH_"

BLOOD = f"{MOUSE}0024", f"{FISH}0012"
GUT = f"{MOUSE}0041", f"{FISH}0035"
HEART_VENTRICLE = f"{MOUSE}0016", f"{FISH}0016"
LIVER = f"{MOUSE}0040", f"{FISH}0034"
WRONG_VENTRICLE = f"{MOUSE}0029", f"{FISH}0016"
KIDNEYS = [(f"{MOUSE}0045", f"{FISH}0040"), (f"{MOUSE}0045", f"{FISH}0041")]

TABS = "Overview", "Review", "Browse", "Conflicts", "One-to-many", "Patterns", "Integrate", "History", "Export"

CELL = """
import curation
from widgets import Workbench
ws = curation.Workspace.open_or_create("sample.curation", curation.sample)
Workbench(ws, background=[curation.load(curation.sample_path("vertebrate.obo"))])
"""
