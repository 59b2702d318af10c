# Needs only Python 3.11 or later and make. Everything else goes into .venv.
PYTHON ?= python3
CORES ?= 2
OUT ?= results/network
VENV := .venv
BIN := $(VENV)/bin
WORKERS := --numprocesses $(CORES) --dist worksteal

# The values reach the shell through the environment, so they stay text whatever is in them.
unexport NETWORK OUT
export MOTIFWALK_NETWORK := $(value NETWORK)
export MOTIFWALK_OUT := $(value OUT)

.PHONY: run paper test test-long test-mutants test-errors test-openmpi test-slurm test-install
.PHONY: test-browser test-docs test-lowest lint bench

$(VENV)/installed-%: pyproject.toml
	test -x $(BIN)/pip || $(PYTHON) -m venv $(VENV)
	$(BIN)/pip install --quiet --editable '.[mpich,$*]'
	touch $@

$(VENV)/installed: pyproject.toml
	test -x $(BIN)/pip || $(PYTHON) -m venv $(VENV)
	$(BIN)/pip install --quiet --editable '.[mpich]'
	touch $@

# The demo, or: make run NETWORK=file [FLAGS=--directed] [OUT=folder] [CORES=2]
run: $(VENV)/installed
ifeq ($(value NETWORK),)
	$(BIN)/snakemake --configfile config/config.yaml --cores $(CORES) --quiet rules host
else
	$(BIN)/motifwalk run --cores $(CORES) --out "$$MOTIFWALK_OUT" $(FLAGS) -- "$$MOTIFWALK_NETWORK"
endif

# Local files and finished folders for the paper: see docs/paper.md.
PAPER_PATHS := PHYSICIANS_FILE EMAIL_FILE PHYSICIANS_RESULTS EMAIL_RESULTS REGULAR_RESULTS
unexport $(PAPER_PATHS)
$(foreach name,$(PAPER_PATHS),$(eval export MOTIFWALK_$(name) := $$(value $(name))))
setting = $(if $(value $2),"$1=$$MOTIFWALK_$2")
PAPER := --snakefile workflow/paper/Snakefile --configfile config/paper.yaml

paper: $(VENV)/installed
	$(BIN)/snakemake $(PAPER) --cores $(CORES) --rerun-incomplete --show-failed-logs --config \
		$(call setting,physicians_file,PHYSICIANS_FILE) $(call setting,email_file,EMAIL_FILE) \
		$(call setting,physicians_results,PHYSICIANS_RESULTS) \
		$(call setting,email_results,EMAIL_RESULTS) \
		$(call setting,regular_results,REGULAR_RESULTS) $(FLAGS)

test: $(VENV)/installed-test
	$(BIN)/pytest --quiet $(WORKERS)

test-long: $(VENV)/installed-test
	$(BIN)/pytest -m 'long or slow' -rP $(WORKERS)

test-mutants: $(VENV)/installed-test
	$(BIN)/pytest --quiet -m 'mutant and not long' $(WORKERS)

# Needs chromium on the PATH.
test-browser: $(VENV)/installed-test
	$(BIN)/pytest --quiet -m slow tests/report

test-errors: $(VENV)/installed-test
	$(BIN)/pytest -m scatter -rP $(WORKERS)

test-openmpi: export MPI4PY_LIBMPI := libmpi.so.40
test-openmpi: export MOTIFWALK_LAUNCHER := mpiexec.openmpi --oversubscribe --allow-run-as-root --bind-to none
test-openmpi: $(VENV)/installed-test
	$(BIN)/pytest --quiet -m 'mpi and not long' $(WORKERS)

# FLAGS="-k demo" picks tests.
test-slurm: $(VENV)/installed-test $(VENV)/installed-slurm
	slurm/throwaway-cluster $(BIN)/pytest --quiet -m slurm $(FLAGS)

# The small ones. FLAGS="-m documented" adds the installations and the whole directed analyses.
test-docs: $(VENV)/installed-test $(VENV)/installed-slurm
	slurm/throwaway-cluster $(BIN)/pytest --quiet -m 'documented and not long' $(FLAGS)

test-lowest: $(VENV)/installed-lowest
	UV=$(abspath $(BIN)/uv) tests/lowest-versions $(WORKERS) $(FLAGS)

test-install:
	PYTHON=$(PYTHON) tests/install-elsewhere

lint: $(VENV)/installed-lint
	$(BIN)/ruff check .
	$(BIN)/ruff format --check .
	$(BIN)/mypy
	$(BIN)/lint-imports
	$(BIN)/snakefmt --check Snakefile workflow
	$(BIN)/snakemake --lint --configfile config/config.yaml
	$(BIN)/snakemake --lint $(PAPER)

bench: $(VENV)/installed-bench
	$(BIN)/python -m benchmarks $(FLAGS)
