PYTHON ?= python3
UV := $(shell command -v uv 2>/dev/null || echo .tools/bin/uv)

.PHONY: run install test test-quick lint bench wheel-check

run: install
	.venv/bin/dss serve

install: $(UV)
	$(UV) sync --frozen --inexact

test: install
	.venv/bin/pytest -n 3 --dist worksteal

test-quick: install
	.venv/bin/pytest -n auto --dist worksteal -m "not slow"

lint: install
	.venv/bin/ruff check .
	.venv/bin/ruff format --check .
	.venv/bin/mypy
	.venv/bin/lint-imports

bench: $(UV)
	$(UV) sync --frozen --inexact --group bench
	.venv/bin/python -m tests.benchmarks $(ONLY)

wheel-check: install
	.venv/bin/python -m tests.installed $(FROM)

.tools/bin/uv:
	$(PYTHON) -m pip install --quiet --target .tools uv \
		|| ($(PYTHON) -m venv .tools && .tools/bin/python -m pip install --quiet uv)
