"""Labels that mean the same to a sentence model, whatever their words. Needs the `embeddings` extra."""

from collections.abc import Iterator
from pathlib import Path

import numpy as np

from curation.matching.arrays import Numbers, Scores, best, pack
from curation.matching.proposals import Proposals, strongest
from curation.matching.registry import register
from curation.matching.task import Task
from curation.model import Evidence
from curation.model.errors import MissingExtraError
from curation.model.progress import track
from curation.text.labels import split

_BATCH, _MOST_TOKENS = 128, 48
_NEAREST, _LEAST_COSINE = 3, 0.6
_CELLS_AT_ONCE = 1 << 23
_LABELS_A_CLUSTER, _CLUSTERS_SEARCHED = 1000, 12


@register("embeddings", chance=(0.5, 6))
def similar_meanings(task: Task) -> Proposals:
    """For each term without an equal label, the nearest labels of the other ontology."""
    model = SentenceModel(task.settings.embedding_model)
    terms = [np.flatnonzero(lexicon.counts) for lexicon in task.lexicons]
    vectors = [
        model.embed([" ".join(split(lexicon.text[row])) for row in lexicon.starts[named].tolist()])
        for lexicon, named in zip(task.lexicons, terms, strict=True)
    ]
    pairs: list[Numbers] = [np.zeros(0, np.int64)]
    cosines: list[Scores] = [np.zeros(0, np.float32)]
    for side in (0, 1):
        asking = np.flatnonzero(task.open_terms[side][terms[side]])
        for rows, columns, found in nearest_vectors(vectors[side][asking], vectors[1 - side]):
            ends = [terms[side][asking[rows]], terms[1 - side][columns]]
            pairs.append(pack(*(ends[::-1] if side else ends)))
            cosines.append(found)
    scores = np.minimum(np.concatenate(cosines), 1)

    def explain(place: int) -> Evidence:
        score = round(float(scores[place]), 3)
        text = f"labels of similar meaning (cosine {score:.2f})"
        return Evidence("embeddings", text, score, "SemanticSimilarityThresholdMatching")

    return strongest(np.concatenate(pairs), scores, explain)


def nearest_vectors(queries: Scores, vectors: Scores) -> Iterator[tuple[Numbers, Numbers, Scores]]:
    """Batches of (query, vector, cosine). Many vectors are put in clusters, of which a query searches the nearest."""
    if not len(queries) or not len(vectors):
        return
    many = len(vectors) > _LABELS_A_CLUSTER * _CLUSTERS_SEARCHED
    centres = vectors[:: _LABELS_A_CLUSTER // 4] if many else vectors[:1]
    home = np.concatenate([top[:, 0] for _, top, _ in _top(vectors, centres, 1)])
    visited = np.concatenate([top for _, top, _ in _top(queries, centres, _CLUSTERS_SEARCHED)])
    found = []
    for cluster in track(range(len(centres)), "Comparing meanings"):
        members, visitors = np.flatnonzero(home == cluster), np.flatnonzero((visited == cluster).any(axis=1))
        for start, top, cosines in _top(queries[visitors], vectors[members], _NEAREST) if len(members) else ():
            rows, ranks = np.nonzero(cosines >= _LEAST_COSINE)
            found.append((visitors[start + rows], members[top[rows, ranks]], cosines[rows, ranks]))
    if found:
        asked, answers, likeness = (np.concatenate(column) for column in zip(*found, strict=True))
        kept = best(asked, likeness, _NEAREST)
        yield asked[kept], answers[kept], likeness[kept]


def _top(queries: Scores, vectors: Scores, count: int) -> Iterator[tuple[int, Numbers, Scores]]:
    step, count = max(_CELLS_AT_ONCE // len(vectors), 1), min(count, len(vectors))
    for start in range(0, len(queries), step):
        cosines = queries[start : start + step] @ vectors.T
        top = np.argpartition(-cosines, count - 1, axis=1)[:, :count]
        yield start, top, np.take_along_axis(cosines, top, axis=1)


class SentenceModel:
    def __init__(self, name: str) -> None:
        try:
            import onnxruntime
            from tokenizers import Tokenizer
        except ImportError as error:
            raise MissingExtraError(_NO_EXTRA) from error
        tokenizer, weights = _files(name)
        try:
            settings = Tokenizer.from_file(str(tokenizer))
            settings.padding = None  # By default it pads to 128 tokens, which takes ten times as long.
            self._tokenizer = settings.compile()
            self._session = onnxruntime.InferenceSession(str(weights), providers=["CPUExecutionProvider"])
        except Exception as error:  # Both libraries raise plain Exceptions.
            raise MissingExtraError(f"The embedding model {name} cannot be read: {error}") from error

    def embed(self, texts: list[str]) -> Scores:
        """Unit vectors: the mean of each text's token vectors."""
        order = np.argsort([len(text) for text in texts], kind="stable")
        batches = []
        for start in track(range(0, len(texts), _BATCH), "Embedding labels"):
            encoded = self._tokenizer.encode_batch([texts[place] for place in order[start : start + _BATCH]])
            mask = np.zeros((len(encoded), _MOST_TOKENS), np.int64)
            ids = mask.copy()
            for row, tokens in enumerate(encoded):
                length = min(len(tokens.ids), _MOST_TOKENS)
                ids[row, :length], mask[row, :length] = tokens.ids[:length], 1
            ids, mask = (table[:, : mask.sum(axis=1).max()] for table in (ids, mask))
            offered = {"input_ids": ids, "attention_mask": mask, "token_type_ids": np.zeros_like(ids)}
            states = self._session.run(None, {given.name: offered[given.name] for given in self._session.get_inputs()})
            sums = np.einsum("btd,bt->bd", states[0], mask.astype(np.float32))
            batches.append(sums / np.linalg.norm(sums, axis=1, keepdims=True))
        return np.concatenate(batches)[np.argsort(order)] if batches else np.zeros((0, 1), np.float32)


_NO_EXTRA = 'The embeddings matcher needs an extra: run `pip install ".[embeddings]"` in the project\'s folder.'


def _files(name: str) -> tuple[Path, Path]:
    folder = Path(name)
    advice = "Give the name of a model on Hugging Face, or a folder with tokenizer.json and onnx/model.onnx."
    if folder.is_dir():
        weights = [path for path in (folder / "onnx" / "model.onnx", folder / "model.onnx") if path.is_file()]
        if not weights or not (folder / "tokenizer.json").is_file():
            raise MissingExtraError(f"{folder} holds no embedding model. {advice}")
        return folder / "tokenizer.json", weights[0]
    try:
        from huggingface_hub import hf_hub_download
    except ImportError as error:
        raise MissingExtraError(_NO_EXTRA) from error
    try:
        return Path(hf_hub_download(name, "tokenizer.json")), Path(hf_hub_download(name, "onnx/model.onnx"))
    except Exception as error:  # The hub's errors have no common base.
        raise MissingExtraError(f"The embedding model {name} could not be fetched ({error}). {advice}") from error
