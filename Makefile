PYTHON ?= python3
BIN := .venv/bin
INSTALL := $(BIN)/python -m pip install --quiet --constraint constraints.txt --editable

.PHONY: lab test lint browser constraints

# The notebooks are copied to work/, so that what you do in them stays out of git.
lab: .venv/installed
	mkdir -p work
	cd work && ../$(BIN)/ontocurate lab -- $(JUPYTER_ARGS)

test: lint browser
	$(BIN)/pytest --numprocesses 2 --dist loadgroup

lint: .venv/installed-for-tests
	$(BIN)/ruff check .
	$(BIN)/ruff format --check .
	$(BIN)/mypy

browser: .venv/installed-for-tests
	@command -v "$${ONTOCURATE_CHROMIUM:-chromium}" chromium-browser google-chrome | grep -q . \
	  || { [ "$$(id -u)" = 0 ] && command -v apt-get && apt-get update -qq && apt-get install -qq -y chromium; } \
	  || $(BIN)/playwright install chromium

constraints: .venv/installed-for-tests
	$(BIN)/python -m pip freeze --exclude-editable > constraints.txt

$(BIN)/python:
	$(PYTHON) -m venv .venv

.venv/installed: pyproject.toml constraints.txt | $(BIN)/python
	$(INSTALL) .
	touch $@

.venv/installed-for-tests: pyproject.toml constraints.txt | $(BIN)/python
	$(INSTALL) ".[test]"
	touch $@ .venv/installed
