"""One form for each English word: singular, in American spelling, numerals in digits.

Rules stand in for a lemmatiser's dictionary, which lacks most scientific words and also merges "reviewed" with
"review". The forms are for comparing, not for showing: "pancreas" loses its s on both sides.
"""

import re

_IRREGULAR = {
    "teeth": "tooth",
    "feet": "foot",
    "mice": "mouse",
    "lice": "louse",
    "geese": "goose",
    "men": "man",
    "women": "woman",
    "children": "child",
    "people": "person",
    "ova": "ovum",
    "genera": "genus",
    "corpora": "corpus",
    "crura": "crus",
    "viscera": "viscus",
    "axes": "axis",
    "irides": "iris",
    "irises": "iris",
    "lenses": "lens",
    "gases": "gas",
}
_NOT_PLURAL = frozenset({"lens", "gas", "has", "was", "does", "news", "pons", "aids", "species", "series", "its"})
# The first ending that fits decides.
_PLURAL_ENDINGS = (
    (r"(cort|vert|ind|\bap|cod)ices", r"\1ex"),
    (r"(matr|append|forn|hel|var|\bcerv)ices", r"\1ix"),
    (r"(phalan|menin|aryn)ges", r"\1x"),
    (r"(\btest|\bpelv|\bcris|thes|ys|gnos|mos|stas|neuros)es", r"\1is"),
    (r"(foram|\blum)ina", r"\1en"),
    (r"(?<=om)ata", "a"),
    (r"(gangli|mitochondri|criteri|phenomen|\btax)a", r"\1on"),
    (r"(\bsept|\bstrat|\batri|bacteri|theli|\bcili|flagell|\bosti|diverticul|\bspectr)a", r"\1um"),
    (r"(nucle|bronch|\bfung|ul|eol|\bvill|ovill|\bgyr|sulc|\bram|\bloc|\bfoc|bacill|cocc|menisc|\bradi)i", r"\1us"),
    (r"(?<=..)ae", "a"),
    (r"(?<=..)ies?", "y"),
    (r"(cal|sel|shel|hal|wol|lea|hoo)ves", r"\1f"),
    (r"(ab|[dm]is|over)uses", r"\1use"),
    (r"(ss|x|sh|(?<!\ba)(?<![dhkr]a)(?<!ni)ch|[^aeof]us|(?:[ai]t|in|lcan)o)es", r"\1"),
    (r"(?<=.[^siu])s", ""),
)
_SPELLINGS = (
    (r"ae(?=[^r])|(?<!sh)(?<!\bt)(?<!\bp)oe(?=..|a$)", "e"),
    (r"(?<=..[bilmnpvdg])our(?=$|al|ed|ing|hood|less)|(?<=\bod)our", "or"),
    (r"(?<=..[bt])re$", "er"),
    (r"(?<=...[iy])s(?=e$|ed$|er$|ing$|ation)", "z"),
    (r"sulph", "sulf"),
    (r"^grey", "gray"),
    (r"(?<=.log)ue$|(?<=gram)me$", ""),
    (r"(?<=[ef]en)ce$", "se"),
    (r"^leuc(?=o)", "leuk"),
    (r"disc$", "disk"),
    (r"^artefact", "artifact"),
    (r"(?<=..[aeiou]l)l(?=ed$|ing$)", ""),
)
_ROMAN = "i ii iii iv v vi vii viii ix x xi xii xiii xiv xv xvi xvii xviii xix xx"
_ORDINALS = "first second third fourth fifth sixth seventh eighth ninth tenth eleventh twelfth thirteenth"
_NUMERALS = {word: str(value) for row in (_ROMAN, _ORDINALS) for value, word in enumerate(row.split(), 1)}
# The X chromosome is not chromosome 10.
del _NUMERALS["x"]


class _Rules:
    """Rewriting rules, with one search that tells whether any of them applies."""

    def __init__(self, rules: tuple[tuple[str, str], ...], ending: str = "") -> None:
        self.rules = [(re.compile(f"(?:{pattern}){ending}"), replacement) for pattern, replacement in rules]
        self.any = re.compile("|".join(pattern.pattern for pattern, _ in self.rules)).search


_PLURALS, _AMERICAN = _Rules(_PLURAL_ENDINGS, "$"), _Rules(_SPELLINGS)


def singular(word: str) -> str:
    if word in _IRREGULAR:
        return _IRREGULAR[word]
    if len(word) > 3 and word[-1] in "saie" and word not in _NOT_PLURAL and _PLURALS.any(word):
        for ending, replacement in _PLURALS.rules:
            if ending.search(word):
                return ending.sub(replacement, word)
    return word


def american(word: str) -> str:
    if _AMERICAN.any(word):
        for pattern, replacement in _AMERICAN.rules:
            word = pattern.sub(replacement, word)
    return word


def in_digits(word: str) -> str:
    return (word.lstrip("0") or "0") if word.isdigit() else _NUMERALS.get(word, word)
