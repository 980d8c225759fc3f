# `make run` serves the dashboard, and `make test` runs the tests. Both set up what they need.
PYTHON ?= python3
VENV ?= .venv
HOST ?= 127.0.0.1
PORT ?= 8050
BIN := $(VENV)/bin

MINUTES ?= 10

.PHONY: crosscheck run test test-long test-all lint bench browser debian-browser pins

run: $(VENV)/.runtime
	@PYTHONDONTWRITEBYTECODE= exec $(BIN)/idma serve --host $(HOST) --port $(PORT)

# `test` and `test-long` share the tests between them, and CI runs both.
# The long ones are handed out singly and in order, so that the short ones among them fill the end.
test: SELECTION := --dist worksteal -m "not long"
test-long: SELECTION := --dist load --maxschedchunk 1 -m long
test-all: SELECTION := --dist worksteal
test test-long test-all: $(VENV)/.dev browser
	OPENBLAS_NUM_THREADS=1 PYTHONDONTWRITEBYTECODE= $(BIN)/python -m pytest --numprocesses 2 $(SELECTION)

# glibc then fills freed memory with NaNs, which shows up a kernel that reads past an array.
crosscheck: $(VENV)/.runtime
	MALLOC_PERTURB_=255 OPENBLAS_NUM_THREADS=1 $(BIN)/python -m crosscheck --minutes $(MINUTES)

lint: $(VENV)/.dev
	$(BIN)/ruff check .
	$(BIN)/ruff format --check .
	$(BIN)/mypy
	$(BIN)/lint-imports

bench: $(VENV)/.dev browser
	$(BIN)/pip install --quiet --constraint requirements-dev.txt --editable ".[bench]"
	missed=0; for file in benchmarks/[a-z]*.py; do \
		$(BIN)/python -m benchmarks.$$(basename $$file .py) || missed=1; done; exit $$missed

# Use the system's Chromium. Without one: Debian's package as root, else Playwright's own build.
HAS_CHROMIUM := command -v chromium || command -v chromium-browser || command -v google-chrome
browser: $(VENV)/.dev debian-browser
	@$(HAS_CHROMIUM) || $(BIN)/playwright install --with-deps chromium

debian-browser:
	@{ $(HAS_CHROMIUM); } >/dev/null || { [ "$$(id -u)" = 0 ] && grep -qs '^ID=debian' /etc/os-release \
	     && apt-get update -qq && apt-get install -y -qq chromium; } || true

# Needs uv. Run it after changing the ranges in pyproject.toml.
pins:
	uv pip compile --quiet --universal --python-version 3.11 --no-header --no-annotate \
		pyproject.toml --extra dev --output-file requirements-dev.txt
	uv pip compile --quiet --universal --python-version 3.11 --no-header --no-annotate \
		pyproject.toml --constraint requirements-dev.txt --output-file requirements.txt

# The pinned lists are complete, so pip has nothing to resolve. Most modules are never imported, so
# each is compiled only when it is.
$(VENV)/.runtime: requirements.txt pyproject.toml setup.py
	@$(PYTHON) -c 'import sys; sys.exit(sys.version_info < (3, 11) and "Python 3.11 or later is needed: make PYTHON=python3.12")'
	test -x $(BIN)/pip || $(PYTHON) -m venv $(VENV)
	$(BIN)/pip install --quiet --no-deps --no-compile --requirement requirements.txt
	$(BIN)/pip install --quiet --no-deps --editable .
	touch $@

$(VENV)/.dev: $(VENV)/.runtime requirements-dev.txt
	$(BIN)/pip install --quiet --no-deps --no-compile --requirement requirements-dev.txt
	touch $@
