name: tests

on: [push, pull_request]

permissions:
  contents: read

jobs:
  checks:
    runs-on: ubuntu-latest
    steps:
      - uses: actions/checkout@v7
      - uses: actions/setup-python@v7
        with:
          python-version: "3.11"
      - run: bash .ci/run

  platforms:
    runs-on: ${{ matrix.os }}
    strategy:
      fail-fast: false
      matrix:
        os: [windows-latest, macos-latest, macos-15-intel]
    steps:
      - uses: actions/checkout@v7
      - uses: actions/setup-python@v7
        with:
          python-version: "3.12"
      - run: pip install ".[test]"
      - run: pytest -n auto

  free-threaded:
    runs-on: ubuntu-latest
    steps:
      - uses: actions/checkout@v7
      - uses: actions/setup-python@v7
        with:
          python-version: "3.14t"
      # igraph, NetworKit and polars have no wheels for it, so their tests are skipped.
      - run: pip install ".[networkx,spreadsheets,parquet,plot,cluster]" pandas pytest-xdist rustworkx scipy
      - run: pytest -n auto

  sanitizers:
    runs-on: ubuntu-latest
    strategy:
      matrix:
        kind: [address, thread]
    steps:
      - uses: actions/checkout@v7
      - uses: actions/setup-python@v7
        with:
          python-version: "3.11"
      - run: pip install ".[test]"
      - run: bash .ci/sanitize ${{ matrix.kind }}
