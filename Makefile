PYTHON ?= python3
VENV := .venv
BIN := $(VENV)/bin
OLDEST := $(VENV)/oldest
PIP := $(BIN)/pip install --quiet --constraint constraints.txt
export PATH := $(CURDIR)/$(BIN):$(PATH)
# One BLAS thread: the work is parallel at a higher level.
export OMP_NUM_THREADS := 1
export OPENBLAS_NUM_THREADS := 1

.PHONY: run test oldest lint compile lab export notebooks tidy docs check-site study bench scale

run: $(VENV)/run-installed ## Analyse the Nile flows and save a plot
	$(BIN)/wcmgsa examples/nile.csv --plot out/nile.png

test: export WCMGSA_OFFLINE := 1
test: export WCMGSA_DATA := $(abspath $(WCMGSA_DATA))
test: lint compile ## Lint, types, the export, pytest and the notebooks
	$(BIN)/pytest --quiet --numprocesses 2
	$(BIN)/nbdev-test --n-workers 2

oldest: ## Run pytest with every dependency at its lower bound
	$(PYTHON) -m venv $(OLDEST)
	$(OLDEST)/bin/pip install --quiet $$(sed -n 's/^    "\([a-z-]*\)>=\([0-9.]*\)",$$/\1==\2/p' pyproject.toml) \
		pytest hypothesis nbformat ipython openpyxl xlrd 'pyarrow<18' 'dask[distributed]' \
		polars xarray scikit-learn statsmodels
	PYTHONPATH=$(CURDIR) NUMBA_CACHE_DIR=$(abspath $(OLDEST))/numba $(OLDEST)/bin/pytest --quiet -k 'not skchange' \
		--ignore tests/test_layout.py --ignore tests/test_packaging.py --ignore-glob 'tests/test_site*' \
		--ignore tests/test_tidy.py $(ARGS)

lint: $(VENV)/dev-installed
	$(BIN)/python -m tools.export --check
	$(BIN)/python -m tools.tidy --check
	$(BIN)/ruff check
	$(BIN)/ruff format --check
	$(BIN)/mypy

compile: $(VENV)/dev-installed ## Fill numba's cache, so that what follows runs the kernels and not their twins
	$(BIN)/python -c 'import wcmgsa; wcmgsa.compile_ahead()'

lab: $(VENV)/dev-installed ## Open the notebooks
	$(BIN)/jupyter lab nbs/index.ipynb

export: $(VENV)/dev-installed ## Regenerate wcmgsa/ from the notebooks
	$(BIN)/python -m tools.export

notebooks: export WCMGSA_DATA := $(abspath $(WCMGSA_DATA))
notebooks: export compile ## Rerun the notebooks, or those in NB, and save their outputs
	$(BIN)/python -m tools.notebooks $(NB)

tidy: $(VENV)/dev-installed ## Collapse dull cells, renew the "Next" links, clean, and check exercises and links
	$(BIN)/python -m tools.tidy $(NB)

docs: $(VENV)/dev-installed ## Build the site in _docs/ with Quarto, and check its links
	$(BIN)/python -m tools.site

check-site: docs ## Build the site, and check its maths, layout and search in Chromium
	$(BIN)/python -m tools.browser

study: compile ## Make the tables of the evidence pages, or those in ONLY; a stopped run carries on where it was
	$(BIN)/python nbs/evidence/experiments.py $(ONLY)

bench: compile ## Time the methods against their peers
	$(BIN)/python -m benchmarks.peers $(ARGS)

scale: compile ## Measure growth, memory, awkward inputs and workers
	$(BIN)/python -m benchmarks.scale $(ARGS)

$(BIN)/pip:
	$(PYTHON) -m venv $(VENV)

$(VENV)/run-installed: pyproject.toml constraints.txt | $(BIN)/pip
	$(PIP) --editable .
	touch $@

$(VENV)/dev-installed: pyproject.toml constraints.txt | $(BIN)/pip
	$(PIP) --editable '.[dev]'
	touch $@ $(VENV)/run-installed
