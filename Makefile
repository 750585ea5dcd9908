PYTHON ?= python3
BIN := .venv/bin
# The demo of a checkout stays inside it.
MARGINDESK_HOME ?= $(CURDIR)/var

.PHONY: run test lint messages bench

run: .venv/.run
	MARGINDESK_HOME="$(MARGINDESK_HOME)" $(BIN)/margindesk demo $(if $(PORT),--port $(PORT))

test: .venv/.test
	$(BIN)/pytest --numprocesses auto --maxprocesses 4 --dist loadfile $(ARGS)

lint: .venv/.test .venv/.lint
	$(BIN)/ruff check
	$(BIN)/ruff format --check
	MARGINDESK_HOME="$(MARGINDESK_HOME)" $(BIN)/mypy
	$(BIN)/lint-imports
	MARGINDESK_HOME="$(MARGINDESK_HOME)" $(BIN)/margindesk makemigrations --check --dry-run

bench: .venv/.test .venv/.bench
	$(BIN)/python -m benchmarks.engine
	$(BIN)/python -m benchmarks.pairing
	$(BIN)/python -m benchmarks.rates
	$(BIN)/python -m benchmarks.risk_file
	$(if $(DATABASE_URL),$(BIN)/python -m benchmarks.book,@echo "Set DATABASE_URL to a PostgreSQL server to run a whole market too.")

messages: .venv/.run
	$(BIN)/python -m config.catalogues
	$(BIN)/python -m config.build

$(BIN)/python:
	@$(PYTHON) -c 'import sys; sys.exit(sys.version_info < (3, 11) and "Margin Desk needs Python 3.11 or later.")'
	$(PYTHON) -m venv .venv

.venv/.run: pyproject.toml constraints.txt $(shell find . -name django.po -not -path './.venv/*') | $(BIN)/python
	$(BIN)/python -m pip install --quiet --constraint constraints.txt --editable .
	@touch $@

.venv/.test .venv/.lint .venv/.bench: .venv/.%: pyproject.toml constraints.txt | $(BIN)/python
	$(BIN)/python -m pip install --quiet --constraint constraints.txt --editable '.[$*]'
	@touch $@
