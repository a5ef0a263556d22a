# The library and the plugin's zip on real Windows and macOS. This workflow is linted, but it has never run.
name: Windows and macOS

on:
  push:
    branches: [main]
  pull_request:
  workflow_dispatch:

permissions:
  contents: read

concurrency:
  group: ${{ github.workflow }}-${{ github.ref }}
  cancel-in-progress: true

jobs:
  test:
    name: ${{ matrix.system }}, Python ${{ matrix.python }}
    runs-on: ${{ matrix.system }}
    timeout-minutes: 90
    strategy:
      fail-fast: false
      matrix:
        system: [windows-latest, macos-latest]
        python: ["3.11", "3.12", "3.13", "3.14"]
    env:
      GEOINTERP_TEST_INSTALL: "1"
    steps:
      - name: Keep the line endings of the sample files
        run: git config --global core.autocrlf false
      - uses: actions/checkout@v5
        with:
          persist-credentials: false
      - uses: actions/setup-python@v6
        with:
          python-version: ${{ matrix.python }}
      - name: Install
        run: python -m pip install --requirement locks/dev.txt --editable ".[dev]"
      - name: Compile the kernels
        run: python -m geointerp.warmup
      - name: Make the default map, in a folder with a space and non-Latin letters
        shell: pwsh
        run: |
          New-Item -ItemType Directory "цинк map"
          geointerp map sample_layers/meuse.gpkg --value zinc -o "цинк map/zinc.tif" --report "цинк map/zinc.html"
      - name: Test
        run: python -m pytest --numprocesses auto --dist loadfile
      - name: Build the plugin
        run: python -m qgis_plugin.build
