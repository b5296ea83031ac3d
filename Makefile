PYTHON ?= python3
BIN := .venv/$(if $(filter Windows_NT,$(OS)),Scripts,bin)

.PHONY: demo test lint install-check bench clean

demo: .venv/has-maint
	$(BIN)/maint run cases/quarry.toml --report html

test: .venv/has-test
	$(BIN)/python -m pytest --numprocesses auto --maxprocesses 4

lint: .venv/has-lint
	$(BIN)/ruff check .
	$(BIN)/ruff format --check .
	$(BIN)/mypy
	$(BIN)/lint-imports

install-check: .venv/has-test
	$(BIN)/python tools/check_install.py $(FROM)

bench: .venv/has-bench
	@missed=0; for name in startup structures large_chain simulation records forecasts scale; do PYTHONPATH=tools $(BIN)/python benchmarks/$$name.py || missed=1; done; exit $$missed

clean:
	rm -rf .venv reports

.venv/pyvenv.cfg:
	@$(PYTHON) -c "import sys; sys.exit(sys.version_info < (3, 11) and 'maint needs Python 3.11 or later: try make PYTHON=python3.12')"
	$(PYTHON) -m venv .venv

.venv/has-maint: pyproject.toml .venv/pyvenv.cfg
	$(BIN)/python -m pip install --quiet --editable .
	@touch $@

.venv/has-%: pyproject.toml .venv/pyvenv.cfg
	$(BIN)/python -m pip install --quiet --editable ".[$*]"
	@touch $@
