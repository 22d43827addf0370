PYTHON ?= python3
ifeq ($(OS),Windows_NT)
BIN := .venv/Scripts
else
BIN := .venv/bin
endif

.PHONY: run demo test test-all mutate install check bench lock

run: install
	$(BIN)/labunc serve $(if $(PORT),--port $(PORT))

demo: install
	$(BIN)/labunc demo $(if $(PORT),--port $(PORT)) $(if $(RESET),--reset)

test: .venv/.dev
	$(BIN)/pytest --numprocesses=auto --dist=loadfile -m "not slow" $(ARGS)

test-all: .venv/.dev
	$(BIN)/pytest --numprocesses=auto --dist=loadfile $(ARGS)

mutate: .venv/.dev .venv/.mutation
	PYTHONPATH=.:.venv/mutation $(BIN)/pytest -p tests.mutation.plugin --quiet --tb=no $(ARGS)

check: .venv/.dev
	$(BIN)/ruff check .
	$(BIN)/ruff format --check .
	$(BIN)/djlint templates --check --quiet
	$(BIN)/mypy
	$(BIN)/lint-imports

bench: .venv/.dev benchmarks/.venv/.peers
	@$(BIN)/python -m benchmarks $(ONLY)

install: .venv/.product

lock: .venv/.uv
	$(BIN)/uv pip compile --quiet --universal --no-header --no-annotate --python-version 3.11 pyproject.toml -o requirements.txt
	$(BIN)/uv pip compile --quiet --universal --no-header --no-annotate --python-version 3.11 pyproject.toml --extra dev -c requirements.txt -o requirements-dev.txt
	$(BIN)/uv pip compile --quiet --universal --no-header --no-annotate --python-version 3.11 benchmarks/peers.in -c requirements.txt -o benchmarks/peers.txt

.venv/.uv:
	@$(PYTHON) -c 'import sys; sys.exit(0 if sys.version_info >= (3, 11) else "labunc needs Python 3.11 or later.")'
	$(PYTHON) -m venv .venv
	$(BIN)/python -m pip install --quiet --disable-pip-version-check uv
	@touch $@

.venv/.product: .venv/.uv pyproject.toml requirements.txt
	$(BIN)/uv pip install --quiet --python $(BIN)/python -r requirements.txt -e . --compile-bytecode
	@touch $@

.venv/.dev: .venv/.product requirements-dev.txt
	$(BIN)/uv pip install --quiet --python $(BIN)/python -r requirements-dev.txt --compile-bytecode
	@touch $@

# The mutation tools get a folder of their own, so that nothing else can come to need them.
.venv/.mutation: .venv/.uv tests/mutation/requirements.txt
	$(BIN)/uv pip install --quiet --python $(BIN)/python --target .venv/mutation --no-deps -r tests/mutation/requirements.txt
	@touch $@

# The peers are never dependencies of labunc, so they get an environment of their own, with the same NumPy and SciPy.
benchmarks/.venv/.peers: .venv/.uv benchmarks/peers.txt
	$(BIN)/uv venv --quiet --allow-existing --python $(BIN)/python benchmarks/.venv
	$(BIN)/uv pip install --quiet --python benchmarks/.venv -r benchmarks/peers.txt --compile-bytecode
	@touch $@
