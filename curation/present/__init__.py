"""HTML and Markdown: the one place that escapes text. It uses `model` alone."""

from curation.present import values as values
