site_name: ECG Arena
site_description: What an ECG method is worth on people it has never seen
use_directory_urls: false  # so that the pages open from a folder; only search needs a server

theme:
  name: material
  font: false  # it would come from another server
  features: [navigation.sections, content.code.copy]
markdown_extensions: [pymdownx.superfences, {toc: {permalink: true}}]

exclude_docs: |
  *.py
  __pycache__/

strict: true
validation:
  omitted_files: warn
  absolute_links: warn
  unrecognized_links: warn
  anchors: warn

plugins:
  - search
  - mkdocstrings:
      handlers:
        python:
          paths: [.]
          options:
            heading_level: 3
            show_root_heading: true
            show_source: false
            show_signature_annotations: true
            separate_signature: true
            merge_init_into_class: true
            members_order: source

hooks: [docs/leaderboard_hook.py]

nav:
  - index.md
  - Leaderboard: leaderboard/index.html
  - install.md
  - tutorial.md
  - concepts.md
  - troubleshooting.md
  - How to:
      - how-to/network.md
      - how-to/encoder.md
      - how-to/labeller.md
      - how-to/tune.md
      - how-to/python.md
      - how-to/cluster.md
      - how-to/view.md
      - how-to/paper.md
      - how-to/contribute.md
      - how-to/annotate.md
      - how-to/own-data.md
      - how-to/reader.md
      - how-to/score.md
      - how-to/export.md
  - Reference:
      - reference/commands.md
      - reference/suites.md
      - reference/segments.md
      - reference/multilabel.md
      - reference/cache.md
      - reference/plugins.md
      - reference/detectors.md
      - reference/features.md
      - reference/classifiers.md
      - reference/api.md
      - reference/data.md
      - reference/recordings.md
      - reference/classes.md
      - reference/scoring.md
      - reference/leaderboard.md
      - reference/results.md
      - reference/bundles.md
      - reference/mlflow.md
  - Methods and figures:
      - methods/boards.md
      - methods/statistics.md
      - methods/papers.md
      - methods/house.md
      - methods/signal-quality.md
      - methods/guided.md
      - methods/performance.md
  - architecture.md
