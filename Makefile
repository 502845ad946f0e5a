PYTHON ?= python3
BIN := .venv/bin
EXTRAS ?= dev,docs,peers,cluster
TORCH ?= cpu

ifeq ($(ARENA_DATA),)
ifneq ($(wildcard ../shared/data),)
export ARENA_DATA := $(abspath ../shared/data)
endif
endif

.PHONY: install run quick test check docs benchmarks figures

install: .venv/installed

.venv/installed: pyproject.toml constraints.txt
	@$(PYTHON) scripts/check_python.py
	@# A .venv of too old a Python would keep that Python. Any other keeps what it holds.
	$(PYTHON) -m venv $$($(BIN)/python scripts/check_python.py 2>/dev/null || echo --clear) .venv
ifeq ($(TORCH),cpu)
	$(BIN)/python scripts/cpu_torch.py
endif
	$(BIN)/python -m pip install --quiet --constraint constraints.txt --editable ".[$(EXTRAS)]"
	touch $@

run: install
	@flag=$$($(BIN)/python scripts/find_mitdb.py) && $(BIN)/arena run suites/aami5.yaml $$flag

PYTEST := PYTHONDONTWRITEBYTECODE= $(BIN)/pytest --numprocesses 2 --dist loadfile --no-loadscope-reorder

quick: install
	$(PYTEST) --quick

test: install
	$(PYTEST)

check: install
	$(BIN)/ruff check .
	$(BIN)/ruff format --check .
	$(BIN)/mypy
	$(BIN)/lint-imports

docs: install
	NO_MKDOCS_2_WARNING=1 $(BIN)/mkdocs build --strict

benchmarks: install
	$(BIN)/python -m benchmarks

figures: install
	$(BIN)/python -m docs.figures
