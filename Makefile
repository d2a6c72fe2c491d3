PYTHON ?= python3
BIN := .venv/bin
READY := .venv/.installed
LOWEST := .venv/lowest

.PHONY: run test test-slow test-lowest lint install accuracy speed validate gallery docs tutorial

run: $(READY)  ## the default study; add settings with ARGS="key=value ..."
	$(BIN)/avobench run $(ARGS)

test: $(READY)
	OMP_NUM_THREADS=1 $(BIN)/pytest -q -n auto --dist worksteal -m "not slow" $(ARGS)

test-slow: $(READY)  ## the tests that run whole studies
	OMP_NUM_THREADS=1 $(BIN)/pytest -q -n auto --dist worksteal -m slow $(ARGS)

test-lowest: $(LOWEST)/.installed  ## the tests, with every dependency at the lowest version that pyproject.toml allows
	OMP_NUM_THREADS=1 $(LOWEST)/bin/pytest -q -n auto --dist worksteal $(ARGS)

lint: $(READY)
	$(BIN)/ruff check .
	$(BIN)/ruff format --check .
	$(BIN)/pyright

accuracy: $(READY)
	$(BIN)/python benchmarks/accuracy.py
	$(BIN)/python benchmarks/stacking.py
	$(BIN)/python benchmarks/registration.py
	$(BIN)/python benchmarks/field.py
	$(BIN)/python benchmarks/full_wave.py
	$(BIN)/python benchmarks/robustness.py
	$(BIN)/python benchmarks/priors.py
	$(BIN)/python benchmarks/samples.py

speed: $(READY)
	$(BIN)/python benchmarks/speed.py $(ARGS)

validate: $(READY)  ## the generator against Deepwave's finite differences; installs PyTorch
	$(BIN)/python -m pip install --quiet --editable ".[validation]"
	$(BIN)/python benchmarks/finite_difference.py $(ARGS)

gallery: $(READY)
	$(BIN)/python benchmarks/gallery.py $(ARGS)

docs: .venv/.docs-installed  ## the manual, built afresh in docs/_build/html; runs the examples
	rm -rf docs/_build docs/examples docs/reference
	$(BIN)/sphinx-build -M html docs docs/_build --quiet --fail-on-warning $(ARGS)

tutorial: $(READY)  ## the printed output and the pictures of docs/tutorial.md
	$(BIN)/python docs/redraw_tutorial.py

.PHONY: keys
keys: $(READY)  ## docs/keys.md, from the docstrings of the settings
	$(BIN)/python docs/write_keys.py

install: $(READY)

$(READY): pyproject.toml
	$(PYTHON) -m venv .venv
	$(BIN)/python -m pip install --quiet --editable ".[dev]"
	touch $@

.venv/.docs-installed: $(READY)
	$(BIN)/python -m pip install --quiet --editable ".[docs]"
	touch $@

$(LOWEST)/.installed: pyproject.toml
	$(PYTHON) -m venv --clear $(LOWEST)
	grep -oE '"[A-Za-z][][A-Za-z0-9_.-]*>=[0-9.]+' $< | sed -E 's/"|\[.*\]//g; s/>=/==/' > $(LOWEST)/floors.txt
	$(LOWEST)/bin/python -m pip install --quiet --no-compile --constraint $(LOWEST)/floors.txt --editable ".[test]"
	touch $@
