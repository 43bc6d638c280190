PYTHON ?= python3
BIN := .venv/bin
READY := .venv/ready
NOTEBOOKS := $(wildcard notebooks/*.py)

# Prefer the kernel in .venv to any other that is registered as python3.
export JUPYTER_PREFER_ENV_PATH := 1

.PHONY: all paper test lab notebooks bench mutations docs

all: $(READY)
	$(BIN)/rbnlib reproduce $(ARGS)

paper: $(READY)
	$(BIN)/rbnlib reproduce --scale paper --out results-paper $(ARGS)

test: $(READY)
	$(BIN)/ruff check .
	$(BIN)/ruff format --check .
	$(BIN)/mypy
	$(BIN)/python -m pytest --nbval --nbval-current-env tests notebooks

lab: $(READY)
	$(BIN)/jupyter lab notebooks $(ARGS)

# The .py files are the source. An empty folder for results makes every run compute afresh.
notebooks: $(READY)
	$(BIN)/jupytext --quiet --to ipynb --update $(NOTEBOOKS)
	out=$$(mktemp -d) && trap 'rm -rf "$$out"' EXIT && RBNLIB_OUT="$$out" TQDM_DISABLE=1 \
		$(BIN)/jupyter nbconvert --to notebook --execute --inplace \
		--ExecutePreprocessor.record_timing=False $(NOTEBOOKS:.py=.ipynb)

bench: $(READY)
	TQDM_DISABLE=1 $(BIN)/python tests/benchmark.py

docs: paper
	$(BIN)/python docs/refresh.py

mutations: $(READY)
	$(BIN)/python tests/mutations.py

$(READY): requirements.txt pyproject.toml
	@$(PYTHON) -c 'import sys; sys.exit(0 if sys.version_info >= (3, 11) else \
	"rbnlib needs Python 3.11 or newer: try make PYTHON=python3.13")'
	test -x $(BIN)/pip || $(PYTHON) -m venv .venv
	$(BIN)/python -m pip install --quiet --no-compile -r requirements.txt -e .
	touch $@
