# Every target sets up .venv from the locked requirements first. Python 3.11 or later is needed.
PYTHON ?= python3
READY := .venv/.ready
export PATH := $(CURDIR)/.venv/bin:$(PATH)
BIN := .venv/bin

.PHONY: book test lint notebooks browser-test install-test release-test reproduce benchmarks clean

book: $(READY)
	rm -rf _build
	$(BIN)/jupyter-book build . --all --warningiserror --keep-going --quiet

test: $(READY)
	$(BIN)/pytest --nbval --nbval-current-env -n 2 --dist loadscope -q

lint: $(READY)
	$(BIN)/ruff check .
	$(BIN)/ruff format --check .
	$(BIN)/mypy
	$(BIN)/lint-imports

notebooks: $(READY)
	$(BIN)/python tools/refresh_notebooks.py

_build/html/index.html:
	$(MAKE) book

browser-test: $(READY) _build/html/index.html
	$(BIN)/pytest -m browser -q tests/project/test_browser.py

install-test: $(READY)
	$(BIN)/pytest -m install -q tests/project/test_install.py

release-test: $(READY)
	$(BIN)/pytest -m released_notebooks -n 2 -q tests/released

reproduce: $(READY)
	$(BIN)/evtcore reproduce --out data/results

benchmarks: $(READY)
	$(BIN)/python benchmarks/speed.py
	$(BIN)/python benchmarks/kernels.py

clean:
	rm -rf _build

$(READY): requirements.lock pyproject.toml
	$(PYTHON) -m venv .venv
	$(BIN)/python -m pip install --quiet -r requirements.lock
	$(BIN)/python -m pip install --quiet --no-deps -e .
	touch $@
