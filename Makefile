PYTHON ?= python3
BIN := .venv/bin
READY := .venv/ready
# A notebook's cells must stay together, on one worker.
SIDE_BY_SIDE := -n auto --maxprocesses 4 --dist loadfile
NOTEBOOKS := $(wildcard notebooks/[0-9]*.py)

# Prefer the kernel in .venv to any other that is registered as python3.
export JUPYTER_PREFER_ENV_PATH := 1

.PHONY: all paper test check lint lowest lab notebooks bench mutations docs

# The environment belongs to the folder that is named in READY, and not to a copy.
ifneq ($(shell cat $(READY) 2>/dev/null),$(CURDIR))
.PHONY: $(READY)
endif

all: $(READY)
	$(BIN)/rbnlib reproduce $(ARGS)

paper: $(READY)
	$(BIN)/rbnlib reproduce --scale paper --out results-paper $(ARGS)

lint: $(READY)
	$(BIN)/ruff check .
	$(BIN)/ruff format --check .
	$(BIN)/mypy

test: lint
	$(BIN)/python -m pytest $(SIDE_BY_SIDE) --nbval --nbval-current-env tests notebooks

# For use while editing: no notebook runs.
check: lint
	$(BIN)/python -m pytest $(SIDE_BY_SIDE) -q -m "not slow" tests

# The oldest versions that pyproject.toml allows, in an environment of their own.
lowest:
	$(PYTHON) -m venv --clear .venv-lowest
	.venv-lowest/bin/python -m pip install --quiet uv
	.venv-lowest/bin/uv pip install --quiet --python .venv-lowest --resolution lowest-direct \
		-e ".[cluster,lab,test]"
	.venv-lowest/bin/python -m pytest $(SIDE_BY_SIDE) -q -m "not slow" tests
	.venv-lowest/bin/rbnlib reproduce --strict --out .venv-lowest/results $(ARGS)

lab: $(READY)
	$(BIN)/jupyter lab notebooks $(ARGS)

# The .py files are the source.
notebooks: $(READY)
	$(BIN)/python docs/refresh_notebooks.py $(NOTEBOOKS)

bench: $(READY)
	TQDM_DISABLE=1 $(BIN)/python tests/benchmarks/benchmark.py $(ARGS)

docs: paper
	$(BIN)/python docs/refresh.py

mutations: $(READY)
	$(BIN)/python tests/mutations.py

$(READY): requirements.txt pyproject.toml
	@$(PYTHON) -c 'import sys; sys.exit(0 if sys.version_info >= (3, 11) else \
	"rbnlib needs Python 3.11 or newer: try make PYTHON=python3.13")'
	@if test -f $(BIN)/activate && ! (. $(BIN)/activate && test "$$VIRTUAL_ENV" -ef .venv); then \
		echo ".venv was made in another folder, so it is built anew for this one."; \
		rm -rf .venv; \
	fi
	test -x $(BIN)/pip || $(PYTHON) -m venv .venv
	$(BIN)/python -m pip install --quiet -r requirements.txt -e .
	pwd -P > $@
