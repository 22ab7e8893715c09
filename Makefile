PYTHON ?= python3
VENV ?= .venv
BIN := $(VENV)/bin
OLDEST ?= .venv-oldest
PIP_INSTALL := -m pip install --quiet --disable-pip-version-check
# The pinned numba has no wheel for Intel Macs, so there pip chooses the versions.
PINS := $(if $(filter Darwin-x86_64,$(shell uname -s)-$(shell uname -m)),,--constraint constraints.txt)
INSTALL := $(BIN)/python $(PIP_INSTALL) $(PINS)
# The tests start many interpreters, and each would compile the source anew and start BLAS's threads.
TEST_ENV := PYTHONDONTWRITEBYTECODE= OPENBLAS_NUM_THREADS=1
# Three processes keep two cores busy, as many tests wait. They take the files in the order of tests/order.py.
PYTEST := -m pytest --numprocesses 3 --dist loadfile --no-loadscope-reorder

.PHONY: demo test test-embed test-oldest lint docs reference constraints

demo: $(VENV)/.core
	$(BIN)/samewise demo $(ARGS)

test: $(VENV)/.dev
	@$(BIN)/python tests/pages/browser.py || $(BIN)/python -m playwright install chromium \
		|| echo "No browser was found or installed: the browser tests will be skipped."
	$(TEST_ENV) $(BIN)/python $(PYTEST) $(ARGS)

# Real models, which the first run downloads. The extra is kept apart, so that `make test` runs without it.
test-embed: $(VENV)/.embed
	PYTHONPATH=$(abspath $(VENV))/embed SAMEWISE_TEST_MODELS=1 $(BIN)/python -m pytest tests/embedding/models $(ARGS)

# Its kernels are cached apart, or each numba would compile over the other's.
test-oldest: $(OLDEST)/.dev
	NUMBA_CACHE_DIR=$(abspath $(OLDEST))/kernels $(TEST_ENV) $(OLDEST)/bin/python $(PYTEST) $(ARGS)

lint: $(VENV)/.dev
	$(BIN)/ruff check .
	$(BIN)/ruff format --check .
	$(BIN)/mypy
	$(BIN)/lint-imports

# The manual as a site in build/site. A broken link or anchor fails it.
docs: $(VENV)/.docs
	$(BIN)/mkdocs build --strict

# Rewrites the pages that come from the code.
reference: $(VENV)/.core
	$(BIN)/python docs/tools/reference.py

# Pins what is installed now.
constraints: $(VENV)/.embed $(VENV)/.docs
	PYTHONPATH=$(VENV)/embed $(BIN)/python -m pip freeze --exclude-editable > constraints.txt

$(BIN)/pip:
	@$(PYTHON) -c 'import sys; sys.exit(0 if sys.version_info >= (3, 11) else "samewise needs Python 3.11 or later: make PYTHON=python3.11")'
	$(PYTHON) -m venv $(VENV)

$(VENV)/.core: pyproject.toml constraints.txt | $(BIN)/pip
	@echo "Installing samewise into $(VENV), which takes about a minute."
	@$(INSTALL) --editable .
	@touch $@

$(VENV)/.dev: pyproject.toml constraints.txt | $(BIN)/pip
	@echo "Installing samewise and its test tools into $(VENV)."
	@$(INSTALL) --editable '.[dev]'
	@touch $@ $(VENV)/.core

$(VENV)/.docs: pyproject.toml constraints.txt | $(BIN)/pip
	@echo "Installing samewise and MkDocs into $(VENV)."
	@$(INSTALL) --editable '.[docs]'
	@touch $@ $(VENV)/.core

$(VENV)/.embed: $(VENV)/.dev
	@echo "Installing the extra embed into $(VENV)/embed."
	@rm -rf $(VENV)/embed
	@$(BIN)/python -c 'import tomllib; print(*tomllib.load(open("pyproject.toml", "rb"))["project"]["optional-dependencies"]["embed"], sep="\n")' > $(VENV)/embed.txt
	@$(INSTALL) --no-compile --target $(VENV)/embed --requirement $(VENV)/embed.txt
	@touch $@

# The lower bounds are for Python 3.11: some of those versions have no wheels for a later one.
$(OLDEST)/.dev: pyproject.toml
	@echo "Installing the oldest versions that pyproject.toml allows into $(OLDEST)."
	@$(PYTHON) -c 'import sys; sys.exit(0 if sys.version_info[:2] == (3, 11) else "This needs Python 3.11: make test-oldest PYTHON=python3.11")'
	@$(PYTHON) -m venv $(OLDEST)
	@$(PYTHON) tests/deploy/oldest.py > $(OLDEST)/constraints.txt
	@$(OLDEST)/bin/python $(PIP_INSTALL) --constraint $(OLDEST)/constraints.txt --editable '.[dev]'
	@touch $@
