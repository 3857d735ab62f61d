PYTHON ?= python3
PORT ?= 8000
EXTRAS ?= test
BOUNDS_TESTS := tests/analysis tests/inventory/network
BIN := .venv/bin
READY := .venv/installed-$(EXTRAS)

.PHONY: demo test test-bounds lint install

# The demo keeps its data in the checkout, apart from any real inventory.
demo: $(READY)
	TRAVESSIA_HOME="$${TRAVESSIA_HOME:-$(CURDIR)/.demo}" $(BIN)/travessia demo --port $(PORT)

test: $(READY)
	$(BIN)/python -m pytest -n auto --maxprocesses 4 --dist loadfile --no-loadscope-reorder $(PYTEST_ARGS)

# The engine's tests on kernels that check every index. Numba would take code cached without the checks, so this run
# has a cache of its own.
test-bounds: $(READY)
	NUMBA_BOUNDSCHECK=1 NUMBA_CACHE_DIR="$(CURDIR)/.venv/numba-bounds" $(BIN)/python -m pytest $(BOUNDS_TESTS) $(PYTEST_ARGS)

lint: $(if $(findstring lint,$(EXTRAS)),$(READY),.venv/installed-lint)
	$(BIN)/ruff check .
	$(BIN)/ruff format --check .
	$(BIN)/mypy
	$(BIN)/lint-imports

install: $(READY)

.venv/installed-%: pyproject.toml constraints.txt
	test -x $(BIN)/pip || $(PYTHON) -m venv .venv
	$(BIN)/pip install --quiet --no-compile --disable-pip-version-check -c constraints.txt -e ".[$*]"
	touch $@
