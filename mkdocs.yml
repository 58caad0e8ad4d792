site_name: maxclique
site_dir: build/site
strict: true
use_directory_urls: false
hooks: [docs/hooks.py]
exclude_docs: |
  hooks.py
  __pycache__/
validation:
  omitted_files: warn
  absolute_links: warn
  unrecognized_links: warn
  anchors: warn
not_in_nav: |
  /examples/
  /source/

nav:
  - Home: index.md
  - Tutorial: tutorial.md
  - Gallery: gallery.md
  - Using it:
      - api.md
      - limits.md
      - command-line.md
      - formats.md
      - points.md
      - algorithms.md
      - certificates.md
      - long-runs.md
  - reference.md
  - Measuring:
      - comparing.md
      - benchmarks.md
  - Working on it:
      - contributing.md
      - development.md
      - architecture.md

theme:
  name: material
  font: false
  features: [content.code.copy, navigation.sections, navigation.footer, toc.follow]

extra_css: [wide.css]

markdown_extensions:
  - attr_list
  - pymdownx.superfences
  - toc:
      permalink: true

plugins:
  - search
  - mkdocstrings:
      handlers:
        python:
          paths: [src]
          options:
            allow_inspection: false # It would import kernels that this CPU cannot run.
            docstring_style: numpy
            docstring_section_style: list
            extensions: ["docs/hooks.py:SplitParameters"]
            filters: ["!^_"]
            show_bases: false
            show_root_heading: true
            show_source: false
            separate_signature: true
