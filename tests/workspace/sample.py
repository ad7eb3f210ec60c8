"""Names for the sample's mappings; data/README.md says what is wrong with each."""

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
