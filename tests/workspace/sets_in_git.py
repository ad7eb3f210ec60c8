"""A mapping set in a real git repository, and a colleague who commits to it."""

import subprocess

HEADER = """\
#curie_map:
#  A: http://purl.obolibrary.org/obo/A_
#  B: http://purl.obolibrary.org/obo/B_
#  orcid: https://orcid.org/
#license: https://creativecommons.org/publicdomain/zero/1.0/
#mapping_set_id: https://example.org/lab
#mapping_set_version: https://example.org/lab/1
#object_source: B:all
#object_source_version: "2026-01-01"
subject_id\tpredicate_id\tobject_id\tobject_label\tmapping_justification\tauthor_id\tcomment
"""
EDITOR, CURATOR = "orcid:0000-0000-0000-0000", "orcid:0000-0002-1825-0097"
NAMES = [
    f"{colour} {organ}"
    for colour in ("amber", "violet", "crimson")
    for organ in ("gill", "fin", "scale", "spine", "barbel", "snout", "tail", "gland", "duct", "cord")
]


def row(subject, object_=None, predicate="exact", author=EDITOR, comment=""):
    object_ = object_ or subject
    cells = f"A:{subject:02}", f"skos:{predicate}Match", f"B:{object_:02}", NAMES[object_ - 1]
    return "\t".join((*cells, "semapv:ManualMappingCuration", author, comment))


class Repository:
    def __init__(self, folder, name="lab.v2.sssom.tsv"):
        self.folder, self.set = folder, folder / name
        self.rejected = folder / name.replace(".sssom", ".rejected.sssom")
        self.set.write_text(HEADER + "".join(row(number) + "\n" for number in range(1, 19)))
        self.ontologies = self.release("a", "2026-01-01"), self.release("b", "2026-01-01")
        self.git("init", "-q")
        self.commit()

    def git(self, *arguments):
        who = ["-c", "user.name=Test", "-c", "user.email=test@example.org", "-c", "commit.gpgsign=false"]
        return subprocess.run(
            ["git", *who, *arguments], cwd=self.folder, check=True, capture_output=True, text=True
        ).stdout

    def commit(self):
        self.git("add", "*.tsv")
        self.git("commit", "-q", "-m", "Change the set")

    def release(self, name, version, size=25, renamed=None):
        names = dict(enumerate(NAMES[: size if name == "b" else None], 1)) | (renamed or {})
        terms = "".join(f"\n[Term]\nid: {name.upper()}:{n:02}\nname: {text}\n" for n, text in names.items())
        path = self.folder / f"{name}-{version}.obo"
        path.write_text(f"format-version: 1.2\ndata-version: {version}\nontology: {name}\n{terms}")
        return path

    def colleague(self, add=(), remove=(), change=None):
        """Rows are named by their subject's number."""
        head, lines = self.set.read_text().partition("comment\n")[::2]
        rows = {int(line[2:4]): line for line in lines.splitlines()} | (change or {}) | {n: row(n) for n in add}
        self.set.write_text(head + "comment\n" + "".join(rows[n] + "\n" for n in sorted(rows) if n not in remove))
        self.commit()

    def diff(self):
        """The lines of the set that differ from the last commit."""
        lines = self.git("diff", "-U0", self.set.name).splitlines()[4:]
        return {line for line in lines if line[0] in "+-"}
