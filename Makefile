PYTHON ?= python3
BIN := .venv/bin

.PHONY: verification test lint validation benchmark clean

verification: .venv/installed
	$(BIN)/python -m verify.verification

# The tests are small, so processes of one thread each are faster than threads.
test: .venv/installed-dev
	OMP_NUM_THREADS=1 $(BIN)/python -m pytest -n auto --maxprocesses 4 --dist loadfile

lint: .venv/installed-dev
	$(BIN)/ruff check .
	$(BIN)/ruff format --check .
	$(BIN)/mypy
	$(BIN)/lint-imports

validation: .venv/installed-peers
	$(BIN)/python -m verify.validation $(STUDIES)

benchmark: .venv/installed-peers
	$(BIN)/python -m benchmarks.run $(CASES)

$(BIN)/python:
	$(PYTHON) -m venv .venv

.venv/installed: pyproject.toml | $(BIN)/python
	$(BIN)/python -m pip install --quiet --editable .
	touch $@

.venv/installed-%: pyproject.toml | $(BIN)/python
	$(BIN)/python -m pip install --quiet --editable ".[$*]"
	touch $@

clean:
	rm -rf .venv build dist
