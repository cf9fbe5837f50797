# By default everything runs in ./.venv, with the versions in constraints.txt if they have wheels.
# With ENV=active, the Python on PATH is used as it is, and nothing is installed.
PYTHON ?= python3
ENV ?= local

ifeq ($(ENV),active)
RUN := $(PYTHON)
needs =
else
RUN := .venv/bin/python
needs = .venv/has-$(1)
endif

# The matrices are small: threads only get in each other's way.
export OMP_NUM_THREADS := 1
export OPENBLAS_NUM_THREADS := 1
export JUPYTER_PREFER_ENV_PATH := 1
export PIP_DISABLE_PIP_VERSION_CHECK := 1

.PHONY: all test test-fast lab lint site test-browser bench clean help
.NOTPARALLEL:
.PRECIOUS: .venv/has-%

all: $(call needs,test) ## execute the notebooks; write the figures and the report
	@PYTHONPATH=notebooks $(RUN) -m companion.build $(ONLY)

test: $(call needs,test) ## unit tests, doctests, and nbval on every notebook
	WKB_KEEP_FIGURES=1 $(RUN) -m pytest -q -n 2 --dist loadscope --nbval --nbval-current-env \
		notebooks/the_paper.ipynb $(wildcard notebooks/[0-9]*.ipynb notebooks/*/[0-9]*.ipynb) \
		tests wkb

# A file or two for each layer of the package: those that check the most in the least time.
FAST := test_layers test_released advice/test_advice display/test_plot proof/test_certify \
	asymptotic/test_approximate asymptotic/test_phase heuristics/test_panels problem/test_formula \
	problem/test_input solution/test_solution solver/test_damping spectrum/test_scatter \
	spectrum/test_sweep spectrum/test_textbook symbolic/test_reading

test-fast: $(call needs,test) ## the doctests and the quicker tests of the package, in under a minute
	$(RUN) -m pytest -q -n 2 --dist worksteal $(FAST:%=tests/%.py) wkb

lab: $(call needs,test) ## open JupyterLab at the first notebook
	$(RUN) -m jupyterlab --LabApp.default_url=/lab/tree/notebooks/00_start_here.ipynb $(LAB_FLAGS)

lint: $(call needs,test) $(call needs,lint) ## ruff and mypy
	$(RUN) -m ruff check .
	$(RUN) -m ruff format --check --quiet .
	$(RUN) -m mypy

site: $(call needs,site) ## build the book, with its sliders and its download; open build/site/index.html
	@rm -rf build/site build/doctrees
	@PYTHONPATH=docs:notebooks $(RUN) -m book.record
	@echo "Packing the download, and writing the pages"
	@PYTHONPATH=docs $(RUN) -m book.course
	@$(RUN) -m sphinx --quiet --fail-on-warning --conf-dir docs --doctree-dir build/doctrees . build/site
	@echo "Wrote the book. Open build/site/index.html"

test-browser: $(call needs,test) $(call needs,browser) site ## drive the widgets and the book in Chromium
	$(RUN) -m pytest -q tests/browser/test_*.py

bench: $(call needs,test) $(call needs,bench) ## time the solver and its peers; write docs/performance.md
ifneq ($(ENV),active)
	@$(RUN) -m pip install -q -c constraints.txt -e ".[bench-compiled]" >/dev/null 2>&1 \
		|| echo "pyoscode does not build here, and is left out"
	@$(RUN) -m pip install -q -c constraints.txt -e ".[bench-levels]" >/dev/null 2>&1 \
		|| echo "pyslise does not install here, and is left out"
endif
	PYTHONPATH=docs:notebooks $(RUN) -m benchmarks.run $(ONLY)

clean: ## remove the environment and the caches
	rm -rf .venv .pytest_cache .mypy_cache .ruff_cache .hypothesis build dist

help: ## list these targets
	@sed -n 's/^\([a-z-]*\):.*## /\1 /p' Makefile | while read -r name text; do \
		printf '  make %-13s %s\n' "$$name" "$$text"; done
	@echo "  ONLY=\"03 08\" executes just those lessons and their answers; also ONLY=paper, audit or audit/3."
	@echo "  ENV=active uses the Python on PATH."

.venv/pyvenv.cfg:
	@$(PYTHON) -c 'import sys; sys.exit(sys.version_info < (3, 11) and "Python 3.11 or newer is needed: try make PYTHON=python3.12")'
	$(PYTHON) -m venv .venv || { rm -rf .venv; exit 1; }

.venv/has-%: pyproject.toml constraints.txt | .venv/pyvenv.cfg
	@echo "Installing the pinned packages for '$*' into .venv"
	@$(RUN) -m pip install -q --only-binary :all: -c constraints.txt -e ".[$*]" >.venv/pins.log 2>&1 || { \
		echo "The pinned versions could not be installed from wheels for $$($(RUN) -V) (see .venv/pins.log)."; \
		echo "Installing unpinned versions instead."; \
		$(RUN) -m pip install -q --prefer-binary -e ".[$*]"; }
	@touch $@
