"""Helpers that tests of several packages share."""

import os
import shutil
import subprocess
import sys

import pytest

# The judges keep their jars in the real cache, which the tests hide from the product.
_REAL_ENVIRONMENT = dict(os.environ)


def missing(reason):
    """Skip for want of something outside the project; in CI, where it must be there, fail."""
    (pytest.fail if os.environ.get("CI") == "true" else pytest.skip)(reason)


class Judges:
    """The outside scorer and reasoners."""

    def __init__(self, tools):
        self.tools = tools

    def owl(self, *arguments):
        if not shutil.which("java"):
            missing("needs Java 17 to run the outside reasoners")
        return self._run("owl", *arguments)

    def unsatisfiable(self, reasoner, *arguments):
        """The IRIs that "hermit" or "elk" finds unsatisfiable in the merge of the files."""
        lines = self.owl(reasoner, *arguments).splitlines()
        return set(lines[1 : 1 + int(lines[0].split()[1])])

    def f1(self, *files):
        return float(self._run("score", *files).split()[5])

    def _run(self, tool, *arguments):
        command = [sys.executable, str(self.tools / tool), *map(str, arguments)]
        return subprocess.run(command, check=True, capture_output=True, text=True, env=_REAL_ENVIRONMENT).stdout
