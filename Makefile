PYTHON ?= python3
VENV ?= .venv
BIN := $(abspath $(VENV))/bin
export PATH := $(BIN):$(PATH)

BUILT_FROM := CMakeLists.txt $(shell find firmware_shared cpp -type f)
CPP_FILES = $(shell find firmware_shared cpp tests -name '*.cpp' -o -name '*.hpp' -o -name '*.h')
CORE_TESTS := tests/test_arrays.py tests/dsp tests/ecg tests/hrv tests/ppg

.PHONY: demo test lint sanitize accuracy benchmarks clean

demo: $(VENV)/installed
	$(BIN)/wbs demo --out demo

test: $(VENV)/installed $(VENV)/extra-test
	$(BIN)/pytest --numprocesses auto

lint: $(VENV)/installed $(VENV)/extra-test $(VENV)/extra-lint
	$(BIN)/ruff check
	$(BIN)/ruff format --check
	$(BIN)/mypy
	$(BIN)/clang-format --dry-run --Werror $(CPP_FILES)
	$(BIN)/python tools/tidy.py $(filter %.cpp,$(CPP_FILES))

sanitize: $(VENV)/installed $(VENV)/extra-test
	$(BIN)/python tools/sanitize.py $(CORE_TESTS)

accuracy: $(VENV)/installed
	$(BIN)/python -m benchmarks.accuracy

benchmarks: $(VENV)/installed $(VENV)/extra-benchmark
	$(BIN)/python -m benchmarks.speed
	$(BIN)/python -m benchmarks.day_of_ecg

clean:
	rm -rf $(VENV) build demo dist

$(VENV)/pyvenv.cfg:
	@$(PYTHON) -c 'import sys; sys.exit("wbs needs Python 3.11 or later: make PYTHON=python3.11" if sys.version_info < (3, 11) else 0)'
	$(PYTHON) -m venv $(VENV)

# The build tools live in the environment, so that a rebuild compiles only what changed.
$(VENV)/installed: $(VENV)/pyvenv.cfg pyproject.toml $(BUILT_FROM)
	$(BIN)/pip install --quiet --upgrade pip scikit-build-core pybind11 cmake ninja
	$(BIN)/pip install --quiet --no-build-isolation --config-settings=build-dir=build/editable --editable .
	@touch $@

$(VENV)/extra-%: $(VENV)/pyvenv.cfg pyproject.toml
	$(BIN)/python -c 'import tomllib; print(*tomllib.load(open("pyproject.toml", "rb"))["project"]["optional-dependencies"]["$*"], sep="\n")' > $@.txt
	$(BIN)/pip install --quiet --requirement $@.txt
	@touch $@
