# A target sets up what it needs first: most use .venv, made from the locked requirements.
PYTHON ?= python3
READY := .venv/.ready
export PATH := $(CURDIR)/.venv/bin:$(PATH)
BIN := .venv/bin

.PHONY: book test lint release-test browser-test install-test notebooks reproduce benchmarks clean
.PHONY: lab lowest-test newest-test workflow-lint

# --- Targets that run in .venv

# Execute every notebook, one to a core and at most four at once, and build _build/html.
book: $(READY)
	rm -rf _build
	$(BIN)/jupyter-book build . --all --warningiserror --keep-going --quiet

# Open JupyterLab on the labs. Add its options as in: make lab LAB_OPTIONS="--no-browser --port=9000"
lab: $(READY)
	$(BIN)/jupyter-lab --allow-root --LabApp.default_url=/lab/tree/chapters/labs $(LAB_OPTIONS)

# Run the tests and doctests, and compare each notebook with its stored outputs.
test: $(READY)
	$(BIN)/pytest --nbval --nbval-current-env -n 2 --dist loadscope -q

# Check style, types and the direction of imports.
lint: $(READY)
	$(BIN)/ruff check .
	$(BIN)/ruff format --check .
	$(BIN)/mypy
	$(BIN)/lint-imports

# Run the notebooks of earlier releases.
release-test: $(READY)
	$(BIN)/pytest -m released_notebooks -n 2 -q tests/released

# Try the built pages, their downloads and JupyterLab. Chromium must be on the PATH.
browser-test: $(READY) _build/html/index.html
	$(BIN)/pytest -m browser -n 2 -q $(addprefix tests/project/test_,browser.py downloads.py explorables.py lab.py)

# Install the package into empty environments, and use it there. Not for Windows.
install-test: $(READY)
	$(BIN)/pytest -m install -n 2 --dist loadgroup -q tests/project/test_install.py

# Refresh the notebooks from their text sources in chapters/text.
notebooks: $(READY)
	$(BIN)/python tools/refresh_notebooks.py

# Rerun every paper at full size, with both of the stored seeds.
reproduce: $(READY)
	$(BIN)/evtcore reproduce --out data/results
	$(BIN)/evtcore reproduce --out data/results/seed-2 --seed 2

# Measure speed.
benchmarks: $(READY)
	$(BIN)/python benchmarks/speed.py
	$(BIN)/python benchmarks/kernels.py

# --- Targets with an environment of their own

ENVS ?= .venv/envs
UV := $(ENVS)/uv/bin/uv
OLDEST_PYTHON := $(shell sed -n 's/^requires-python = ">=\(.*\)"/\1/p' pyproject.toml)
NEWEST_PYTHON := 3.14
MICROMAMBA := $(shell command -v micromamba 2>/dev/null)
ACTIONLINT := $(or $(shell command -v actionlint 2>/dev/null),$(ENVS)/actionlint/bin/actionlint)
FROM_CONDA_FORGE := $(MICROMAMBA) create --quiet --yes --override-channels --channel conda-forge
LIBRARY_TESTS := -m pytest -n 2 --dist loadscope -q evtcore tests --ignore tests/project

# Test the library on the oldest Python, with the lowest versions that pyproject.toml allows.
lowest-test: $(ENVS)/lowest/.ready
	$(<D)/bin/python $(LIBRARY_TESTS)

# Test the library on the newest Python, with the locked requirements. The studies' numbers depend
# on those and not on Python, and make test has checked them.
newest-test: $(ENVS)/newest/.ready
	$(<D)/bin/python $(LIBRARY_TESTS) --ignore tests/studies

# Check the files in .github/workflows.
workflow-lint: $(ACTIONLINT)
	$(ACTIONLINT)

# --- What the targets need

clean:
	rm -rf _build

_build/html/index.html:
	$(MAKE) book

$(READY): requirements.lock pyproject.toml
	$(PYTHON) -m venv .venv
	$(BIN)/python -m pip install --quiet -r requirements.lock
	$(BIN)/python -m pip install --quiet --no-deps -e .
	touch $@

$(UV):
	$(PYTHON) -m venv $(ENVS)/uv
	$(ENVS)/uv/bin/python -m pip install --quiet "uv>=0.13,<0.14"

# An empty environment of Python $(1). Without micromamba, uv finds that Python or downloads it.
define new-environment
rm -rf $(@D)
$(if $(MICROMAMBA),$(FROM_CONDA_FORGE) --prefix $(abspath $(@D)) python=$(1),$(UV) venv --python $(1) $(@D))
endef
INSTALL = $(UV) pip install --quiet --python $(@D)/bin/python

# The tools of the extra dev are not held to their lowest: they only have to fit the library.
$(ENVS)/lowest/.ready: pyproject.toml Makefile | $(UV)
	$(call new-environment,$(OLDEST_PYTHON))
	$(UV) pip compile --quiet --python $(@D)/bin/python --resolution lowest-direct pyproject.toml \
	    --extra dask --extra garch --extra studies --output-file $(@D)/lowest.txt
	$(INSTALL) --constraint $(@D)/lowest.txt --editable ".[dev]"
	touch $@

$(ENVS)/newest/.ready: requirements.lock pyproject.toml Makefile | $(UV)
	$(call new-environment,$(NEWEST_PYTHON))
	$(INSTALL) --requirement requirements.lock --editable .
	touch $@

$(ENVS)/actionlint/bin/actionlint:
	$(if $(MICROMAMBA),,$(error Put actionlint on the PATH, or micromamba, which then installs it))
	$(FROM_CONDA_FORGE) --prefix $(abspath $(ENVS)/actionlint) actionlint
