"""What the tests of the ontology readers share."""

from pathlib import Path

from curation.formats.loading import load_bytes

SAMPLES = Path(__file__).parent / "samples"
OBO = "http://purl.obolibrary.org/obo/"
EX = "http://example.org/o#"
PREFIXES = f"""@prefix : <{EX}> . @prefix owl: <http://www.w3.org/2002/07/owl#> .
@prefix rdfs: <http://www.w3.org/2000/01/rdf-schema#> . @prefix rdf: <http://www.w3.org/1999/02/22-rdf-syntax-ns#> .
@prefix skos: <http://www.w3.org/2004/02/skos/core#> . @prefix xsd: <http://www.w3.org/2001/XMLSchema#> .
"""


def turtle(text, **options):
    return load_bytes((PREFIXES + text + "\n").encode(), "test.ttl", **options)


def obo(text):
    return load_bytes(f"format-version: 1.2\n{text}\n".encode(), "test.obo")


def rdf_xml(body, doctype=""):
    return (
        f'<?xml version="1.0"?>{doctype}<rdf:RDF xmlns:rdf="http://www.w3.org/1999/02/22-rdf-syntax-ns#" '
        'xmlns:owl="http://www.w3.org/2002/07/owl#" xmlns:rdfs="http://www.w3.org/2000/01/rdf-schema#" '
        f'xml:base="http://example.org/o">{body}</rdf:RDF>'
    ).encode()


def axioms(ontology):
    return {ontology.axiom(number) for number in range(len(ontology.axioms))}


def written(ontology):
    """The axioms in functional syntax, without the namespaces of the tests."""
    texts = (str(axiom).replace(OBO, "").replace(EX, "") for axiom in axioms(ontology))
    return {text.replace("<", "").replace(">", "") for text in texts}


def texts(ontology):
    table = ontology.texts
    iris = [ontology.iris[entity] for entity in table.entity]
    return set(zip(iris, table.field.tolist(), table.text, table.language, strict=True))


def content(ontology):
    """All that two files must share to be the same ontology."""
    return list(zip(ontology.iris, ontology.kinds.tolist(), strict=True)), texts(ontology), axioms(ontology)
