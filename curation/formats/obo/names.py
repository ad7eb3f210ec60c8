"""The annotation property for which each OBO tag stands. Any other tag is its own name in oboInOwl."""

from curation.formats.obo.logic import CHARACTERISTICS
from curation.formats.rdf import names
from curation.model.vocabulary import OBO, OBO_IN_OWL, RDFS

NAMESPACE, SHORTHAND, SCOPE = OBO_IN_OWL + "hasOBONamespace", names.SHORTHAND, OBO_IN_OWL + "hasScope"
SYNONYM_TYPE = OBO_IN_OWL + "hasSynonymType"
OBSOLESCENCE_REASON, TERMS_MERGED = OBO + "IAO_0000231", OBO + "IAO_0000227"
REVERSIBLE = OBO + "IAO_isReversiblePropertyChain"
SYNONYMS = {scope.upper(): f"{OBO_IN_OWL}has{scope}Synonym" for scope in ("Exact", "Related", "Narrow", "Broad")}
PROPERTIES = {
    "name": names.LABEL,
    "namespace": NAMESPACE,
    "alt_id": OBO_IN_OWL + "hasAlternativeId",
    "def": names.DEFINITION,
    "remark": names.COMMENT,
    "comment": names.COMMENT,
    "subset": OBO_IN_OWL + "inSubset",
    "xref": names.XREF,
    "is_obsolete": names.DEPRECATED,
    "replaced_by": names.REPLACED_BY,
    "use_term": OBO_IN_OWL + "consider",
    "consider": OBO_IN_OWL + "consider",
    "is_anti_symmetric": OBO + "IAO_0000427",
    "expand_expression_to": OBO + "IAO_0000424",
    "expand_assertion_to": OBO + "IAO_0000425",
    "format-version": OBO_IN_OWL + "hasOBOFormatVersion",
    "namespace-id-rule": OBO_IN_OWL + "NamespaceIdRule",
}
BUILT_IN_ANNOTATIONS = (names.LABEL, names.COMMENT, names.DEPRECATED, RDFS + "seeAlso", RDFS + "isDefinedBy")
WITH_XREFS = frozenset(PROPERTIES[tag] for tag in ("def", "expand_expression_to", "expand_assertion_to"))
POINTERS = ("replaced_by", "consider", "use_term")
_FLAGS = "is_obsolete is_anonymous builtin is_metadata_tag is_class_level is_cyclic is_anti_symmetric"
BOOLEANS = frozenset({*_FLAGS.split(), *CHARACTERISTICS})
LOGICAL_QUALIFIERS = frozenset(
    {"gci_relation", "gci_filler", "cardinality", "minCardinality", "maxCardinality", "all_some", "all_only"}
)
DEFINED_IN_HEADER = {
    "subsetdef": (OBO_IN_OWL + "SubsetProperty", names.COMMENT),
    "synonymtypedef": (OBO_IN_OWL + "SynonymTypeProperty", names.LABEL),
}
"""For each tag, the parent of the property that it defines, and the annotation that holds its description."""
LABELS = {
    names.DEFINITION: "definition",
    names.REPLACED_BY: "term replaced by",
    names.XREF: "database_cross_reference",
    OBO + "IAO_0000424": "expand expression to",
    OBO + "IAO_0000425": "expand assertion to",
    OBO + "IAO_0000427": "antisymmetric property",
    OBO_IN_OWL + "SubsetProperty": "subset_property",
    OBO_IN_OWL + "SynonymTypeProperty": "synonym_type_property",
    OBO_IN_OWL + "NamespaceIdRule": "namespace-id-rule",
    OBO_IN_OWL + "hasAlternativeId": "has_alternative_id",
    OBO_IN_OWL + "hasOBOFormatVersion": "has_obo_format_version",
    OBO_IN_OWL + "inSubset": "in_subset",
    NAMESPACE: "has_obo_namespace",
    SCOPE: "has_scope",
    SYNONYM_TYPE: "has_synonym_type",
    **{iri: f"has_{scope.lower()}_synonym" for scope, iri in SYNONYMS.items()},
    **{OBO_IN_OWL + tag: tag for tag in ("consider", "shorthand", "logical-definition-view-relation")},
    **{
        f"{OBO_IN_OWL}treat-xrefs-as-{kind}": f"treat-xrefs-as-{kind}"
        for kind in (
            "equivalent",
            "is_a",
            "has-subclass",
            "relationship",
            "genus-differentia",
            "reverse-genus-differentia",
        )
    },
}
"""The labels that the OWL form of an OBO file gives to the properties that it uses."""


def version_in(iri: str, ontology: str) -> str:
    """The `data-version` whose `version_iri` is this one."""
    version = iri.removeprefix(f"{OBO}{ontology}/").removesuffix(f"/{ontology}.owl")
    return version if version_iri(ontology, version) == iri else iri


def version_iri(ontology: str, version: str) -> str:
    return version if "://" in version else f"{OBO}{ontology}/{version}/{ontology}.owl"
