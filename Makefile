PYTHON ?= python3
BIN := .venv/bin
READY := .venv/ready
# Two test processes already fill two cores; more threads only make them wait on each other.
PYTEST := OMP_NUM_THREADS=1 $(BIN)/python -m pytest -n 2 --dist loadgroup

.PHONY: course test quick lint pins clean

course: $(READY)  ## grade the sample class and build the book
	$(BIN)/python -m examples.sample_class build/course
	$(BIN)/geostat-edu book --out build/book

test: $(READY)  ## every test
	$(PYTEST)

quick: $(READY)  ## the tests that answer within a minute
	$(PYTEST) -q -m "not slow"

lint: $(READY)
	$(BIN)/ruff check .
	$(BIN)/ruff format --check .
	$(BIN)/mypy

$(READY): pyproject.toml constraints.txt
	@$(PYTHON) -c 'import sys; sys.version_info >= (3, 11) or sys.exit("Python 3.11 or later is needed: make PYTHON=python3.11")'
	$(PYTHON) -m venv .venv
	@echo "Installing into .venv; the first time takes a few minutes."
	$(BIN)/python -m pip install --quiet --constraint constraints.txt --editable ".[book,grade,dev]"
	touch $@

pins:  ## pin the newest versions that pyproject.toml allows
	$(PYTHON) -m venv --clear build/pins
	build/pins/bin/python -m pip install --quiet --editable ".[book,grade,dev]"
	build/pins/bin/python -m pip freeze --exclude-editable > constraints.txt

clean:
	rm -rf .venv build
