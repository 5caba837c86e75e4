PYTHON ?= python3
BIN := .venv/bin
# Python compiles what it imports, which is a small part of what is installed.
PIP := $(BIN)/pip install --quiet --disable-pip-version-check --no-compile -c constraints.txt
# Where Python may not store that bytecode, as in many containers, each start would take seconds longer.
BYTECODE := $(if $(PYTHONDONTWRITEBYTECODE),-$(BIN)/python -m compileall -qq -j 0 -x '/tests?/' .venv/lib)
unexport PYTHONDONTWRITEBYTECODE
PRODUCT := .venv/.installed
TOOLS := .venv/.installed-dev

.PHONY: run test lint docs ui install

run: $(PRODUCT)
	$(BIN)/python -m experiments.run $(or $(ARGS),ga.pcross=0.8 size=large)

ui: $(PRODUCT)
	$(BIN)/python -m experiments.ui $(ARGS)

test: $(TOOLS)
	$(BIN)/python -m pytest -n 2 --dist worksteal $(ARGS)

lint: $(TOOLS)
	$(BIN)/ruff check .
	$(BIN)/ruff format --check .
	$(BIN)/mypy
	$(BIN)/lint-imports

docs: $(TOOLS)
	$(BIN)/mkdocs build --strict

install: $(TOOLS)

$(BIN)/pip:
	$(PYTHON) -m venv .venv

$(PRODUCT): pyproject.toml constraints.txt | $(BIN)/pip
	$(PIP) -e .
	$(BYTECODE)
	touch $@

$(TOOLS): pyproject.toml constraints.txt | $(BIN)/pip
	$(PIP) -e '.[dev]'
	$(BYTECODE)
	touch $@ $(PRODUCT)
