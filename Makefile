PYTHON ?= python3
VENV ?= .venv
BIN := $(VENV)/bin

.PHONY: demo test test-current-qgis test-lowest wine lock lint lint-ci plugin bench docs

demo: $(VENV)/.installed
	mkdir -p demo
	$(BIN)/geointerp map sample_layers/meuse.gpkg --value zinc --mask sample_layers/meuse_outline.gpkg --cell-size 10 \
		-o demo/zinc.tif --error demo/zinc_error.tif --plot demo/zinc.png --report demo/zinc.html

test: $(VENV)/.dev
	$(BIN)/python -m compileall -q geointerp
	$(BIN)/python -m geointerp.warmup
	$(BIN)/python -m pytest --numprocesses auto --maxprocesses 4 --dist loadfile

# The whole set-up is left to `make test`: it takes minutes, and its parts that touch QGIS have tests of their own.
# The tests of the zip need no QGIS.
test-current-qgis: $(VENV)/.dev
	prefix=$$(.ci/conda qgis qgis=3.44) && GEOINTERP_QGIS_PREFIX=$$prefix $(BIN)/python -m pytest tests/qgis \
		-k 'not (test_set_up_engine or test_build.py or test_scan.py or under_qt_6)'

test-lowest:
	.ci/lowest

wine: $(VENV)/.dev
	PYTHON=$(BIN)/python .ci/wine

lock: | $(BIN)/python
	$(BIN)/python -m pip install --quiet --upgrade uv
	$(BIN)/python -m tools.lock $(if $(KEEP),--keep)

lint: $(VENV)/.dev
	$(BIN)/ruff check .
	$(BIN)/ruff format --check .
	$(BIN)/mypy
	$(BIN)/lint-imports

lint-ci:
	prefix=$$(.ci/conda linters actionlint shellcheck) && PATH="$$prefix/bin:$$PATH" && actionlint && shellcheck .ci/*

plugin: $(VENV)/.installed
	$(BIN)/python -m qgis_plugin.build

bench: $(VENV)/.dev
	$(BIN)/python -m benchmarks $(JOBS)

docs: $(VENV)/.installed
	$(BIN)/python -m docs.build_reference
	$(BIN)/python -m tools.build_stub
	$(BIN)/python -m docs.build_pictures
	$(BIN)/python -m docs.build_depth_pictures
	$(BIN)/python -m docs.build_field_pictures
	$(BIN)/python -m docs.build_cokriging_picture

$(BIN)/python:
	@$(PYTHON) -c 'import sys; sys.exit(sys.version_info < (3, 11) and "geointerp needs Python 3.11 or later. Try: make PYTHON=python3.12")'
	$(PYTHON) -m venv $(VENV)

$(VENV)/.installed: pyproject.toml locks/engine.txt | $(BIN)/python
	$(BIN)/python -m pip install --quiet --requirement locks/engine.txt --editable .
	touch $@

$(VENV)/.dev: pyproject.toml $(wildcard locks/*.txt) | $(BIN)/python
	$(BIN)/python -m pip install --quiet --requirement locks/dev.txt --editable '.[dev]'
	touch $@ $(VENV)/.installed
