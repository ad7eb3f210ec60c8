"""Names for the sample's mappings; data/README.md says what is wrong with each."""

from curation.model import Alignment, Mapping
from curation.model.builder import from_axioms

# ORCID's fictitious researcher, and a number that belongs to nobody.
ALICE, BOB = "orcid:0000-0002-1825-0097", "orcid:0000-0000-0000-0000"


def pair(mouse, fish):
    return f"https://example.org/mouse/MOUSE_{mouse:04}", f"https://example.org/zebrafish/FISH_{fish:04}"


STRUCTURE, BLOOD = pair(2, 2), pair(24, 12)  # these two conflict
VENTRICLE = pair(29, 16)  # a space and a heart chamber
HEART, BRAIN, EYE = pair(11, 13), pair(26, 22), pair(33, 27)
LEFT_ATRIUM, RIGHT_ATRIUM = pair(14, 15), pair(15, 15)
ATRIUM = pair(13, 15)  # right, but not proposed


def relations(alignment):
    return {mapping.pair: mapping.relation for mapping in alignment}


def limbs_and_fin():
    """The limbs' common parent is also the skull's, and a skull can be no fin."""
    axioms = [("SubClassOf", f"urn:{one}", "urn:organ") for one in ("arm", "leg", "skull")]
    source = from_axioms("s", [*axioms, ("SubClassOf", "urn:organ", "urn:part")], {"urn:organ": "fin"})
    target = from_axioms("t", [("DisjointClasses", "urn:fin", "urn:bone")], {"urn:fin": "fin"})
    links = ("arm", "fin"), ("leg", "fin"), ("skull", "bone")
    return Alignment(source, target, [Mapping(f"urn:{one}", f"urn:{other}") for one, other in links])
