"""Whether two names that look alike say things that cannot both hold of one term.

Saying more is no contradiction: "ataxia type 2" is only narrower than "ataxia". It takes a statement on each side.
"""

import re
from collections.abc import Callable, Container, Iterator
from functools import lru_cache
from itertools import combinations, pairwise, product, takewhile

from curation.text.labels import GREEK, STOP_WORDS, Word, as_written, bag, words
from curation.text.stems import are_akin

_OPPOSITE_WORDS = """left right, upper lower, superior inferior, anterior posterior, dorsal ventral, medial lateral,
proximal distal, rostral caudal, inner outer, internal external, superficial deep, front back, top bottom, up down,
north south east west, northern southern eastern western, horizontal vertical, ascending descending, afferent efferent,
major minor, greater lesser, large small, long short, high low, maximum minimum, max min, thick thin, hot cold, wet dry,
early middle late, before after, start end, old new, primary secondary tertiary, acute chronic, benign malignant,
dominant recessive, congenital acquired, male female, man woman, maternal paternal, positive negative, plus minus,
true false, open closed, partial complete, increased decreased, increase decrease, gain loss, input output,
import export, accepted rejected, acceptance rejection, activation inhibition, agonist antagonist, flexor extensor,
systolic diastolic, cis trans, public private, presence absence, present absent,
kg mg lb oz, km cm mm inch, celsius fahrenheit, year month week day hour minute"""
_OPPOSITE_PREFIXES = """hyper hypo, pre post, ante post, intra extra inter, endo exo ecto, micro macro, supra infra,
supra sub, super sub, epi hypo, homo hetero, mono di tri tetra poly, uni bi multi, up down, over under, in out, in ex,
ab ad, tachy brady, fore mid hind, antero postero, dorso ventro, ipsi contra"""
NEGATIONS = frozenset({"non", "not", "no", "without", "except", "excluding", "lacking", "anti"})
_NEGATING_PREFIXES = ("non", "un", "in", "im", "ir", "il", "dis", "anti", "an", "a")
_DIRECTIONS = ("to", "into", "from")
_JOINTS = (*_DIRECTIONS, "of", "in", "on", "by")
_NUMBER_WORDS = "one two three four five six seven eight nine ten eleven twelve"
_NUMBERS = {word: str(value) for value, word in enumerate(_NUMBER_WORDS.split(), 1)} | {"x": "10"}
_SIGNS = {"+": "+", "positive": "+", "plus": "+", "-": "-", "negative": "-", "minus": "-"}
_LEADING_ROMAN = re.compile(r"[IVX]{2,}")
_SHORTEST_STEM, _SHORTEST_AFTER_A = 4, 6
_LONGEST_LOOKALIKE = 5
"""Longer words that are spelt alike in two languages, or but for an accent, mostly do mean the same."""
_MOST_SWAPS_TRIED = 12
_QUOTIENT = re.compile(r"\s*[/:]\s*")
_QUALIFIER = re.compile(
    r"(?:(?<=\s)|(?<=[a-z]{3})(?!.e?s\)))[(\[]([^()\[\]]+)[)\]](?=\s|$)|(?<=\s)(\w+/\w+)(?=\s|$)|(?<=\S):(?=\S)"
)
_SYMBOLS = str.maketrans({"#": " number ", "%": " percent "})


def _rivals(groups: str, form: Callable[[str], str]) -> frozenset[tuple[str, str]]:
    listed = [[*map(form, group.split())] for group in groups.split(",")]
    return frozenset((one, other) for group in listed for one in group for other in group if one != other)


_OPPOSITES = _rivals(_OPPOSITE_WORDS, lambda word: words(word)[0])
_PREFIXES = _rivals(_OPPOSITE_PREFIXES, str)
_POLAR = frozenset(word for word, _ in _OPPOSITES)

_Name = tuple[Word, ...]


def contradiction(
    one: str, other: str, languages: tuple[str, str] = ("", ""), opposites: Container[tuple[str, str]] = ()
) -> str | None:
    """What keeps two names from meaning the same, in their own words; None if nothing does.

    >>> contradiction("non-small cell carcinoma", "small cell carcinoma")
    '“non small” against “small”'
    >>> contradiction("endosome to Golgi transport", "Golgi to endosome transport")
    '“endosome to Golgi” against “Golgi to endosome”'
    >>> contradiction("Type II collagen disorders", "collagen disorder type 2") is None
    True
    """
    tags = [tag.lower().partition("-")[0] for tag in languages]
    if one == other and (tags[0] == tags[1] or not all(tags)):
        return None
    mine, theirs = as_written(one), as_written(other)
    same_word = len(mine) == len(theirs) == 1 and mine[0].form == theirs[0].form
    if all(tags) and tags[0] != tags[1] and same_word and _is_lookalike(mine[0]):
        return f"“{one}” ({tags[0]}) against “{other}” ({tags[1]})"
    marks = [[word for word in name if _is_mark(word)] for name in (mine, theirs)]
    unlike = _unlikeness(mine, theirs, {word.form for side in marks for word in side})
    # "Non-diabetic" is too short to be like anything.
    if unlike > 1 and not any(len(name) == 2 and name[0].form == "non" for name in (mine, theirs)):
        return None
    own, their_own = _only(mine, theirs), _only(theirs, mine)
    for found in (
        _negated(mine, theirs, own, their_own),
        ((left, right) for right, left in _negated(theirs, mine, their_own, own)),
        _opposed(own, their_own, opposites),
        _other_marks(*marks) if unlike < 1 and all(marks) else (),
        _turned_round(mine, theirs),
        _inverse_ratio(one, other),
        _swapped(mine, theirs),
        _misread_numeral(mine, theirs),
        _other_accents(mine, theirs, len({*tags} - {""}) == 1 and "en" not in tags),
    ):
        for left, right in found:
            return f"“{left}” against “{right}”"
    return None


def conflicting_qualifiers(one: str, other: str, synonyms: Container[tuple[str, str]]) -> str | None:
    """Two names that are alike but for what they have in brackets, in a unit, or in one of their fields.

    >>> conflicting_qualifiers("Urea [Moles/volume] in Blood", "Urea [Mass/volume] in Blood", ())
    '“Moles/volume” against “Mass/volume”'
    """
    if not _QUALIFIER.search(one):
        return None
    (name, *mine), (their_name, *theirs) = map(_qualified, (one, other))
    if not mine or not theirs or bag(words(name + " ")) != bag(words(their_name + " ")):
        return None
    for left, right in zip(mine, theirs, strict=False):
        own, their_own = (
            set(words(part.translate(_SYMBOLS) + " ")) - set(words(name.translate(_SYMBOLS))) - STOP_WORDS
            for part, name in ((left, other), (right, one))
        )
        alike = (both in synonyms or are_akin(*both) for both in product(own, their_own))
        # An abbreviation of the name qualifies nothing.
        if own and their_own and not (any(alike) or _is_initials(left, one) or _is_initials(right, other)):
            return f"“{left}” against “{right}”"
    return None


def tells_apart(phrase: str) -> bool:
    """Whether it is, or ends in, a number; or is one word that has an opposite, a letter or a negation."""
    # The article of "Maladie de l'" is no such letter.
    found = as_written(re.sub(r" [a-z]['’]$", "", phrase) + " ")
    if len(found) == 1:
        return found[0].form in _POLAR or found[0].form in NEGATIONS or _is_mark(found[0])
    return not found or (_is_mark(found[-1]) and len(found[-2].form) > 1) or any(map(_number, found))


def _qualified(name: str) -> list[str]:
    """What stands before the first qualifier, and the qualifiers. In a name of several fields, the rest is one too."""
    parts = _QUALIFIER.split(name)
    has_fields = "[" in name or name.count(":") > 1
    return [
        parts[0],
        *(part.strip() for at, part in enumerate(parts) if at and part and part.strip() and (has_fields or at % 3)),
    ]


def _is_initials(part: str, name: str) -> bool:
    return part.isupper() and part[0] == name[0].upper()


def _inverse_ratio(one: str, other: str) -> Iterator[tuple[str, str]]:
    mine, theirs = (_QUOTIENT.split(name, 1) for name in (one, other))
    if len(mine) == len(theirs) == 2 and not {"ratio", "quotient", "index"}.isdisjoint(words(f"{one} {other}")):
        (above, below), (their_above, their_below) = ([set(words(p + " ")) for p in name] for name in (mine, theirs))
        if (above - below) & (their_below - their_above) and (below - above) & (their_above - their_below):
            yield one, other


def _is_lookalike(word: Word) -> bool:
    return word.text.isalpha() and len(word.text) <= _LONGEST_LOOKALIKE and not word.text.isupper()


def _unlikeness(mine: _Name, theirs: _Name, marks: set[str]) -> int:
    """By how many one name's own words outnumber the shared ones. In unlike names, numbers count other things."""
    left, right = ({word.form for word in name} - marks - STOP_WORDS for name in (mine, theirs))
    return max(len(left - right), len(right - left)) - len(left & right)


@lru_cache(maxsize=1 << 15)
def _is_mark(word: Word) -> bool:
    return bool(_number(word) or _letter(word) or _sign(word))


def _only(name: _Name, other: _Name) -> list[Word]:
    theirs = {word.form for word in other}
    return [word for word in name if word.form not in theirs]


@lru_cache(maxsize=1 << 12)
def _denials(name: _Name) -> dict[str, str]:
    """The words that follow a negation, or stand before "free", each with the phrase."""
    content = [word for word in name if word.form not in STOP_WORDS]
    found = {}
    for place, (before, after) in enumerate(pairwise(content)):
        # "With or without" denies nothing.
        is_formula = before.text == "NO" and not after.text.isupper()
        if before.form in NEGATIONS and not is_formula and not (place and content[place - 1].form == "or"):
            found[after.form] = f"{before.text} {after.text}"
        elif after.form == "free":
            found[before.form] = f"{before.text} {after.text}"
    return found


def _negated(mine: _Name, theirs: _Name, own: list[Word], their_own: list[Word]) -> Iterator[tuple[str, str]]:
    # A negation that both have may only have moved: "lymphoma, non-Hodgkin", "non-insulin dependent".
    if any(word.form in NEGATIONS or word.form == "free" for word in own) and not _denials(theirs):
        for (form, phrase), (place, word) in product(_denials(mine).items(), enumerate(theirs)):
            if are_akin(form, word.form) and not any(one.form.endswith(form) for one in their_own):
                with_it = place and theirs[place - 1].form == "with"
                yield phrase, " ".join(one.text for one in theirs[place - with_it : place + 1])
    for word in own:
        if word.form.startswith(_NEGATING_PREFIXES):
            for partner in their_own:
                prefix = word.form.removesuffix(partner.form)
                long_enough = len(partner.form) >= (_SHORTEST_AFTER_A if prefix in ("a", "an") else _SHORTEST_STEM)
                is_negated = prefix in _NEGATING_PREFIXES and prefix != word.form and long_enough
                if is_negated and partner.form not in _denials(theirs):
                    yield word.text, partner.text


def _opposed(own: list[Word], their_own: list[Word], learned: Container[tuple[str, str]]) -> Iterator[tuple[str, str]]:
    """Words that merely tell some siblings apart count only where nothing else differs."""
    differing = [[word for word in side if word.form not in STOP_WORDS] for side in (own, their_own)]
    learned = learned if len(differing[0]) == len(differing[1]) == 1 else ()
    for word, partner in product(*differing):
        forms = word.form, partner.form
        if forms in _OPPOSITES or forms in _PREFIXES or forms in learned or _have_opposite_prefixes(*forms):
            yield word.text, partner.text


def _have_opposite_prefixes(one: str, other: str) -> bool:
    if one[-_SHORTEST_STEM:] != other[-_SHORTEST_STEM:]:
        return False
    stems = range(_SHORTEST_STEM, min(len(one), len(other)))
    return any(one[-size:] == other[-size:] and (one[:-size], other[:-size]) in _PREFIXES for size in stems)


def _number(word: Word) -> str | None:
    if (word.form.isdigit() and _letter(word)) or (word.form == "x" and word.token != word.text):
        return None
    return word.form if word.form.isdigit() else _NUMBERS.get(word.form)


def _letter(word: Word) -> str | None:
    """A Greek letter counts as its initial, so that "type α" may be "type A"."""
    if word.form in GREEK:
        return word.form[0]
    if word.form.isdigit() and not word.token.partition(word.text)[0][-1:].isdigit():
        return None  # "Type I" is a number, and "type 2I" a letter.
    return word.text.lower() if len(word.text) == 1 and word.text.isalpha() and word.text.isascii() else None


def _sign(word: Word) -> str | None:
    return _SIGNS.get(word.form)


def _other_marks(mine: list[Word], theirs: list[Word]) -> Iterator[tuple[str, str]]:
    for mark in (_number, _letter, _sign):
        left, right = ({value: word for word in name if (value := mark(word))} for name in (mine, theirs))
        if left.keys() - right.keys() and right.keys() - left.keys():
            yield (
                next(word.token for value, word in left.items() if value not in right),
                next(word.token for value, word in right.items() if value not in left),
            )


def _turned_round(mine: _Name, theirs: _Name) -> Iterator[tuple[str, str]]:
    """ "A to B" and "B to A"."""
    shared = {word.form for word in mine} & {word.form for word in theirs}
    for joint in filter(shared.__contains__, _JOINTS):
        if (left := _around(mine, joint)) and (right := _around(theirs, joint)):
            (before, after), (their_before, their_after) = left, right
            moved_on = (before.keys() - their_before.keys()) & (their_after.keys() - after.keys())
            moved_back = (after.keys() - their_after.keys()) & (their_before.keys() - before.keys())
            wholly = before.keys() == their_after.keys() and after.keys() == their_before.keys()
            if (
                (joint in _DIRECTIONS or wholly)
                and next(iter(before), None) in moved_on
                and next(iter(their_before), None) in moved_back
            ):
                first, second = next(iter(before)), next(iter(their_before))
                yield f"{before[first]} {joint} {after[second]}", f"{their_before[second]} {joint} {their_after[first]}"


def _around(name: _Name, joint: str) -> list[dict[str, str]] | None:
    """The phrases before and after the only such joint, each from the joint outwards."""
    forms = [word.form for word in name]
    if forms.count(joint) != 1:
        return None
    place = forms.index(joint)
    return [
        {word.form: word.text for word in takewhile(lambda word: word.form not in _JOINTS, side) if word.form != "the"}
        for side in (name[:place][::-1], name[place + 1 :])
    ]


def _swapped(mine: _Name, theirs: _Name) -> Iterator[tuple[str, str]]:
    """Two marks or opposites that both names have, but each with the other's neighbours."""
    forms, their_forms = [word.form for word in mine], [word.form for word in theirs]
    places = [
        place for place, word in enumerate(mine) if word.form in their_forms and (word.form in _POLAR or _is_mark(word))
    ]
    if len(places) < 2:
        return
    wanted = set(pairwise(["", *their_forms, ""]))
    fit = len(wanted.intersection(pairwise(["", *forms, ""])))
    for first, second in combinations(places[:_MOST_SWAPS_TRIED], 2):
        one, other = mine[first], mine[second]
        rivals = (one.form, other.form) in _OPPOSITES or any(m(one) and m(other) for m in (_number, _letter, _sign))
        if rivals and one.form != other.form and (second - first > 1 or forms[first] in _SIGNS):
            tried = forms.copy()
            tried[first], tried[second] = other.form, one.form
            if len(wanted.intersection(pairwise(["", *tried, ""]))) > fit + 1:
                yield one.token, theirs[their_forms.index(other.form)].token


def _misread_numeral(mine: _Name, theirs: _Name) -> Iterator[tuple[str, str]]:
    """Before a noun, Roman letters are an ordinal or an abbreviation: "IV ventricle" is the 4th, not 4 of them."""
    if len(mine) > 1 < len(theirs) and mine[0].form == theirs[0].form:
        first, second = sorted((mine[0].token, theirs[0].token))
        if first.isdigit() and _LEADING_ROMAN.fullmatch(second):
            yield mine[0].token, theirs[0].token


def _other_accents(mine: _Name, theirs: _Name, accents_matter: bool) -> Iterator[tuple[str, str]]:
    """English drops accents freely, so there it takes two different ones."""
    if all(word.text.isascii() for word in (*mine, *theirs)):
        return
    for word, partner in product(mine, theirs):
        if word.form == partner.form and _is_lookalike(word) and _is_lookalike(partner):
            one, other = word.text.lower(), partner.text.lower()
            differing = [(a, b) for a, b in zip(one, other, strict=False) if a != b and not (a + b).isascii()]
            if differing and len(one) == len(other) and (accents_matter or not (one.isascii() or other.isascii())):
                yield word.text, partner.text
