"""Terms that cite each other's identifier, or the same third one.

A prefix is not taken on trust. "NCIT:C12392" is the term whose IRI ends in "NCI_C12392" only if references of that
kind mostly join terms with equal names, and the same count tells a shared UMLS code from a shared textbook.
"""

import re
from collections import defaultdict
from itertools import count
from typing import NamedTuple

import numpy as np

from curation.matching.arrays import Numbers, Scores, find, join, pack, repeats
from curation.matching.names.lexicon import Lexicon
from curation.matching.proposals import Proposals, strongest
from curation.model import Evidence, Field, Ontology
from curation.model.progress import track
from curation.model.vocabulary import local_name, short_id

_PREFIXED = re.compile(r"([A-Za-z][\w.]*):(\S+)|([A-Za-z]+)_(\S+)")
# The words of SKOS, of Mondo and of Orphanet. A qualifier may also name a source, such as "NCIT:Broad_Ligament".
_NO_EQUIVALENCE = re.compile(
    r"(related|broad(er)?|narrow(er)?|close)(_?(match|to|than))?|\w*(broader|narrower)than\w*|\w*(sub|super)classof\w*"
    r"|\w*siblingof|\w*obsoleteequivalent\w*|(included|other)(entryin\w+|hierarchy)|ntbt|btnt",
    re.IGNORECASE,
)
_TARGET_CITES = "the target cites {}"
_MOST_PAIRS_A_CODE = 9
_LEAST_AGREEMENT = 0.25
_MOST_STRAY_CITATIONS = 0.01


class _Codes(NamedTuple):
    entity: Numbers
    prefix: Numbers
    code: Numbers
    text: list[str]


def cross_references(source: Ontology, target: Ontology, named_alike: Numbers, *, shared: bool = True) -> Proposals:
    """`named_alike` are the sorted pairs with an equal name. `shared` also counts citing the same third term."""
    numbers: dict[str, int] = defaultdict(count().__next__)
    cited = [_codes(*_cited(ontology), numbers) for ontology in (source, target)]
    kinds = []
    if cited[0].text:
        own = _codes(*_own(target), numbers)
        kinds.append((_less_third_parties(cited[0], own, cited[1]), own, "the source cites {}"))
    if cited[1].text:
        own = _codes(*_own(source), numbers)
        kinds.append((own, _less_third_parties(cited[1], own, cited[0]), _TARGET_CITES))
    if shared:
        kinds.append((cited[0], cited[1], "both cite {}"))
    sorts = source.derived(Lexicon).sorts, target.derived(Lexicon).sorts
    pairs: list[Numbers] = [np.zeros(0, np.int64)]
    scores: list[Scores] = [np.zeros(0)]
    texts: list[tuple[str, str]] = []
    for mine, theirs, sentence in kinds:
        left, right = join(mine.code, theirs.code, _MOST_PAIRS_A_CODE * 10)
        alike = sorts[0][mine.entity[left]] & sorts[1][theirs.entity[right]] != 0
        left, right = left[alike], right[alike]
        trust = _trust(mine, left, theirs, right, named_alike, 0.6 if mine is cited[0] and theirs is cited[1] else 1)
        left, right, trust = left[trust > 0], right[trust > 0], trust[trust > 0]
        pairs.append(pack(mine.entity[left], theirs.entity[right]))
        scores.append(trust)
        citing, rows = (theirs, right) if sentence == _TARGET_CITES else (mine, left)
        texts += [(sentence, citing.text[row]) for row in rows.tolist()]
    all_scores = np.concatenate(scores)

    def explain(place: int) -> Evidence:
        sentence, code = texts[place]
        return Evidence("xrefs", sentence.format(code), round(float(all_scores[place]), 3), "MappingChaining")

    return strongest(np.concatenate(pairs), all_scores, explain)


def same_identifiers(source: Ontology, target: Ontology) -> Numbers:
    """The sorted pairs of live terms that have one IRI."""
    live = np.flatnonzero(source.derived(Lexicon).sorts)
    found = np.array([target.numbers.get(source.iris[entity], -1) for entity in live.tolist()], np.int64)
    kept = np.isin(found, np.flatnonzero(target.derived(Lexicon).sorts))
    return np.unique(pack(live[kept], found[kept]))


def _less_third_parties(citing: _Codes, own: _Codes, cited_by_them: _Codes) -> _Codes:
    """Leave out the prefixes under which the cited ontology cites other codes than its own.

    An ontology that was forked from another shares most numbers with it, but the later ones mean different things.
    """
    strays = ~np.isin(pack(cited_by_them.entity, cited_by_them.code), pack(own.entity, own.code))
    prefixes, counts = np.unique(cited_by_them.prefix[strays], return_counts=True)
    foreign = np.setdiff1d(prefixes[counts > _MOST_STRAY_CITATIONS * len(own.entity)], own.prefix)
    rows = np.flatnonzero(~np.isin(citing.prefix, foreign))
    return _Codes(citing.entity[rows], citing.prefix[rows], citing.code[rows], [citing.text[row] for row in rows])


def _trust(mine: _Codes, left: Numbers, theirs: _Codes, right: Numbers, named_alike: Numbers, most: float) -> Scores:
    _, scheme = np.unique(pack(mine.prefix[left], theirs.prefix[right]), return_inverse=True)
    rivals = np.maximum(repeats(pack(scheme, mine.entity[left])), repeats(pack(scheme, theirs.entity[right])))
    agreeing = find(named_alike, pack(mine.entity[left], theirs.entity[right])) >= 0
    same_prefix = mine.prefix[left] == theirs.prefix[right]
    # An equal prefix counts as a few agreeing pairs, and another one as a few that disagree.
    agreement = (np.bincount(scheme, agreeing / rivals)[scheme] + 3 * same_prefix) / (
        np.bincount(scheme, 1 / rivals)[scheme] + np.where(same_prefix, 3, 10)
    )
    credible = (agreement >= _LEAST_AGREEMENT) | (same_prefix & (most == 1))
    trust: Scores = credible * (rivals <= _MOST_PAIRS_A_CODE) * most / rivals ** (0.25 if most == 1 else 0.5)
    return trust


def _cited(ontology: Ontology) -> tuple[Numbers, list[str]]:
    texts = ontology.texts
    rows = np.flatnonzero((texts.field == Field.XREF) & (ontology.derived(Lexicon).counts[texts.entity] > 0))
    if loose := _loosely_cited(ontology):
        rows = rows[[(int(texts.entity[row]), texts.text[row]) not in loose for row in rows.tolist()]]
    return texts.entity[rows], [texts.text[row] for row in rows.tolist()]


def _loosely_cited(ontology: Ontology) -> set[tuple[int, str]]:
    """The terms and their references that are qualified as something other than an equivalence."""
    texts, found = ontology.texts, set()
    for row in np.flatnonzero(texts.field == Field.XREF_QUALIFIER).tolist():
        reference, _, qualifier = texts.text[row].rpartition("\t")
        if _NO_EQUIVALENCE.fullmatch(re.split("[:/#]", qualifier)[-1]):
            found.add((int(texts.entity[row]), reference))
    return found


def _own(ontology: Ontology) -> tuple[Numbers, list[str]]:
    live = np.flatnonzero(ontology.derived(Lexicon).sorts)
    return live, [ontology.iris[entity] for entity in live.tolist()]


def _codes(entities: Numbers, texts: list[str], numbers: dict[str, int]) -> _Codes:
    parts = [_split(text) for text in track(texts, "Reading cross-references")]
    prefixes = np.array([numbers[prefix] for prefix, _ in parts], np.int64)
    codes = np.array([numbers[code] for _, code in parts], np.int64)
    return _Codes(entities, prefixes, codes, texts)


def _split(identifier: str) -> tuple[str, str]:
    is_iri = "://" in identifier
    found = _PREFIXED.fullmatch(short_id(identifier) if is_iri else identifier)
    if found and (not is_iri or any(map(str.isdigit, found[0]))):
        return (found[1] or found[3]).lower(), found[2] or found[4]
    name = local_name(identifier)
    return identifier.rstrip("/#").removesuffix(name), name
