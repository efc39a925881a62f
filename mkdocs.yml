site_name: shopbound
site_description: Sequence and plan production, with a proof of how good each answer is.
use_directory_urls: false  # so that the site opens from a folder, without a server
exclude_docs: |
  *.py
  __pycache__/
watch: [README.md]

theme:
  name: material
  font: false  # web fonts would need the network
  features: [navigation.sections, navigation.footer, content.code.copy]
extra_css: [theme/manual.css]

nav:
  - Overview: index.md
  - Start here:
      - Planner's tutorial: planner-tutorial.md
      - app.md
      - sequence-tutorial.md
      - Researcher's tutorial: researcher-tutorial.md
      - Terms: terms.md
  - Problems:
      - changeover.md
      - scheduling.md
      - mixed-model.md
      - modules.md
      - flow-shop.md
  - Everyday use:
      - usage.md
      - tables.md
      - schedule-tables.md
  - Research:
      - modelling.md
      - gap-reports.md
      - guiding.md
      - papers.md
      - changeover-papers.md
      - benchmarks.md
  - Reference:
      - commands.md
      - python.md
      - formats.md
  - Development:
      - architecture.md

validation:
  omitted_files: warn
  unrecognized_links: warn
  anchors: warn

markdown_extensions:
  - pymdownx.highlight
  - pymdownx.superfences
  - pymdownx.arithmatex:
      generic: true
  - toc:
      permalink: true

plugins:
  - search
  - mkdocstrings:
      handlers:
        python:
          paths: [src]
          options:
            show_root_heading: true
            show_root_full_path: false
            show_source: false
            show_bases: false
            show_labels: false
            show_if_no_docstring: true
            inherited_members: true
            members_order: source
            separate_signature: true
            show_signature_annotations: true
            filters: ["!^_", "!^model_(config|post_init)$"]

hooks:
  - docs/hooks/generated_pages.py
  - docs/hooks/mathematics.py
