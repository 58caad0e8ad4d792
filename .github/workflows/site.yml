name: site

on: [push, pull_request]

permissions:
  contents: read

jobs:
  site:
    runs-on: ubuntu-latest
    steps:
      - uses: actions/checkout@v7
      - uses: actions/setup-python@v7
        with:
          python-version: "3.12"
      - run: pip install ".[docs]"
      # It runs the gallery, and fails on a broken link.
      - run: mkdocs build
      - uses: actions/upload-artifact@v7
        with:
          name: site
          path: build/site
