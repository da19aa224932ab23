PYTHON ?= python3
BIN := .venv/bin

.PHONY: demo test lint docs hooks minimums

demo: .venv/installed
	$(BIN)/crewpair solve docs/examples/demo/schedule.csv --out out/plan.json --report out/plan.html

test: .venv/installed-dev
	$(BIN)/python tests/compile_kernels.py
	$(BIN)/pytest -n 2 --dist loadfile --no-loadscope-reorder

lint: .venv/installed-dev
	$(BIN)/ruff check .
	$(BIN)/ruff format --check .
	$(BIN)/mypy

docs: .venv/installed-docs
	NO_MKDOCS_2_WARNING=1 $(BIN)/mkdocs build --strict

hooks: .venv/installed-dev
	$(BIN)/pre-commit install

minimums:
	PYTHON=$(PYTHON) .ci/check-minimums $(TESTS)

$(BIN)/pip:
	$(PYTHON) -m venv .venv

# pip leaves an editable install without bytecode, and not every machine lets Python write it later.
.venv/installed: pyproject.toml | $(BIN)/pip
	$(BIN)/pip install --quiet -e .
	$(BIN)/python -m compileall -q framework plugins
	touch $@

.venv/installed-docs: pyproject.toml | $(BIN)/pip
	$(BIN)/pip install --quiet -e ".[docs]"
	$(BIN)/python -m compileall -q framework plugins
	touch $@ .venv/installed

.venv/installed-dev: pyproject.toml | $(BIN)/pip
	$(BIN)/pip install --quiet -e ".[dev]"
	$(BIN)/python -m compileall -q framework plugins
	touch $@ .venv/installed .venv/installed-docs
