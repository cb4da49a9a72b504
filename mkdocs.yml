# The manual. `scripts/docs` builds it into site/, and scripts/manual/ fills in the pages that come from the code.
site_name: nlfea
site_description: Nonlinear finite element analysis of reinforced concrete
copyright: The nlfea authors, under the MIT licence
strict: true

validation:
  omitted_files: warn
  absolute_links: warn
  unrecognized_links: warn
  anchors: warn

nav:
  - Home: index.md
  - Tutorials:
      - A deep beam: tutorial.md
      - A strut-and-tie model: truss-tutorial.md
      - A pile cap: solid-tutorial.md
      - Designing a wall: design-tutorial.md
      - Laps, hooks and a tendon: bond-tutorial.md
      - A wall from a drawing: wall-tutorial.md
  - Gallery: gallery.md
  - How far to trust a result: trust.md
  - How-to:
      - Describe a member:
          - model-file.md
          - combinations.md
          - bond.md
          - solids.md
          - us-units.md
          - editors.md
      - Read other files:
          - drawings.md
          - meshes.md
          - tables.md
          - geometry-checks.md
      - Read the results:
          - results.md
          - report.md
          - paraview.md
      - Check and design:
          - trusses.md
          - generators.md
          - design.md
          - force-flow.md
      - Go further:
          - batches.md
          - own-laws.md
          - own-tests.md
  - Reference:
      - keys.md
      - commands.md
      - api.md
      - truss-checks.md
  - Theory: theory.md
  - Validation:
      - validation.md
      - verification.md
      - truss-validation.md
      - performance.md
  - Project:
      - architecture.md
      - contributing.md
      - changelog.md

theme:
  name: material
  font: false  # the reader's own fonts, so that no page asks another host for any
  favicon: assets/logo.svg
  logo: assets/logo.svg
  palette:
    primary: custom
    accent: custom
  features:
    - content.code.copy
    - navigation.footer
    - navigation.sections
    - navigation.tabs
    - navigation.top
    - search.highlight
    - toc.follow

extra_css:
  - assets/manual.css

extra:
  generator: false
  polyfills:
    # The offline plugin would load a script from another host, unless one here has "iframe-worker" in its name.
    - assets/instead-of-iframe-worker.js

hooks:
  - scripts/manual/hooks.py

plugins:
  - search:
      # Dots and brackets part words too, so that `run` finds `nlfea.run`.
      separator: '[\s\-,:!=\[\]()"`/]+|\.(?!\d)'
  - offline
  - mkdocstrings:
      enable_inventory: false
      handlers:
        python:
          paths: [.]
          options:
            docstring_style: google
            docstring_section_style: list
            docstring_options: { returns_multiple_items: false, returns_named_value: false }
            extensions: [scripts/manual/default_values.py]
            heading_level: 3
            inherited_members: true
            line_length: 100
            separate_signature: true
            show_bases: false
            show_if_no_docstring: true
            show_labels: false
            show_root_full_path: false
            show_root_heading: true
            show_source: false
            show_symbol_type_heading: true

markdown_extensions:
  - attr_list
  - md_in_html
  - tables
  - toc:
      permalink: true
      toc_depth: 3
      slugify: !!python/object/apply:pymdownx.slugs.slugify { kwds: { case: lower } }  # the anchors of a Git host
  - pymdownx.arithmatex:
      generic: true
      inline_syntax: [dollar]
      block_syntax: [dollar]
  - pymdownx.highlight
  - pymdownx.superfences
