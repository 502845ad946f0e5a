site_name: ECG Arena
site_description: What an ECG method is worth on people it has never seen
use_directory_urls: false  # so that the pages open from a folder; only search needs a server

theme:
  name: readthedocs
  highlightjs: false  # it would come from a CDN
  navigation_depth: 2
extra_css: [site.css]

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
  - Tutorial: tutorial.md
  - How to:
      - how-to/network.md
      - how-to/encoder.md
      - how-to/labeller.md
      - how-to/notebook.md
      - how-to/export.md
      - how-to/contribute.md
      - how-to/annotate.md
      - how-to/own-data.md
      - how-to/reader.md
      - how-to/score.md
      - how-to/tune.md
      - how-to/paper.md
      - how-to/python.md
      - how-to/cluster.md
      - how-to/view.md
  - Reference:
      - reference/suites.md
      - reference/segments.md
      - reference/multilabel.md
      - reference/noise.md
      - reference/plugins.md
      - reference/api.md
      - reference/features.md
      - reference/classifiers.md
      - reference/rule-files.md
      - reference/data.md
      - reference/classes.md
      - reference/recordings.md
      - reference/downloads.md
      - reference/simulator.md
      - reference/scoring.md
      - reference/leaderboard.md
      - reference/bundles.md
      - reference/results.md
      - reference/mlflow.md
      - reference/cache.md
  - Methods and figures:
      - methods/leakage.md
      - methods/wide.md
      - methods/pooled.md
      - methods/statistics.md
      - methods/modern.md
      - methods/papers.md
      - methods/paper-readings.md
      - methods/house.md
      - methods/detection.md
      - methods/house-detector.md
      - methods/detector-methods.md
      - methods/delineation.md
      - methods/noise.md
      - methods/signal-quality.md
      - methods/segments.md
      - methods/af.md
      - methods/twelve-lead.md
      - methods/performance.md
  - Development:
      - architecture.md
