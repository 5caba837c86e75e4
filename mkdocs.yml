site_name: yogurt-evo
site_description: Plans a yogurt plant's lots, line schedules and truck routes together
use_directory_urls: false  # so that the pages also open from disk
strict: true
hooks: [scripts/mkdocs_hooks.py]
watch: [README.md, dairy, evo, exact, experiments]

validation:
  omitted_files: warn
  absolute_links: warn
  unrecognized_links: warn
  anchors: warn

theme:
  name: material
  font: false  # Web fonts would be fetched from the network.
  icon:
    logo: material/truck-delivery
  features: [content.code.copy, navigation.footer, navigation.tabs, navigation.tabs.sticky, toc.follow]
  palette:
    - media: "(prefers-color-scheme: light)"
      scheme: default
    - media: "(prefers-color-scheme: dark)"
      scheme: slate
extra:
  generator: false
extra_css: [site.css]

markdown_extensions:
  - pymdownx.highlight:
      pygments_lang_class: true
  - pymdownx.superfences
  - toc:
      permalink: true
      toc_depth: 3

plugins:
  - search:
      separator: '[\s\-_.,=/()]+'  # so that "closing stock" finds closing_stock
  - mkdocstrings:
      handlers:
        python:
          paths: [.]
          options:
            docstring_section_style: list
            extensions: [scripts/griffe_fields.py]
            inherited_members: [history_frame, lots_frame, routes_frame, population_frame, plot]
            members_order: source
            merge_init_into_class: true
            separate_signature: true
            show_labels: false
            show_root_heading: true
            show_signature_annotations: true
            show_source: false
            show_symbol_type_heading: true
            signature_crossrefs: true
            filters: public
            line_length: 90

nav:
  - Start:
      - Overview: index.md
      - Glossary: glossary.md
      - Upgrading: upgrading.md
  - For planners:
      - From an export to a second week: planner.md
      - Input tables: tables.md
      - The plan's files and replanning: plan-output.md
      - The Kalleh case: kalleh.md
  - For researchers:
      - Configuration: configuration.md
      - A run's folder and metrics: metrics.md
      - The MLflow store: tracking.md
      - Sweeps: sweeps.md
      - Suites: suites.md
      - Comparing runs: comparison.md
      - Several objectives: fronts.md
      - Uncertain demand: uncertainty.md
      - Studies: studies.md
      - Tuning: tuning.md
      - "Tutorial: your own operators": tutorial.md
      - From an idea to a paper: publishing.md
      - Operators and DEAP: operators.md
      - In a notebook: notebooks.md
      - Interruptions and faults: faults.md
  - Model and solvers:
      - The model: model.md
      - File formats: formats.md
      - The memetic GA: memetic.md
      - The paper's GA: paper-ga.md
      - Variants on the paper's strings: variants.md
      - The reference: reference.md
      - The MILP: milp.md
  - Results:
      - Measured figures: results.md
      - The paper's claims, tested: claims.md
  - API:
      - Overview: api/index.md
      - dairy: api/dairy.md
      - Parts of instances and results: api/parts.md
      - evo: api/evo.md
      - Operators: api/operators.md
      - exact: api/exact.md
      - experiments.pipeline: api/pipeline.md
  - Development:
      - Architecture: architecture.md
      - Adding a rule: adding-a-rule.md
