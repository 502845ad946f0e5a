name: mondejar2019
description: >-
  Mondéjar-Guerra et al. 2019: an ensemble of SVMs, on four classes with escape beats as S, trained
  on DS1 and tested on DS2.
data: mitdb
classes: {N: [N, L, R], S: [A, a, J, S, e, j], V: [V, E], F: [F]}
rank_by: f1_sv

split: ds1-ds2
conditions:
  paper: {allow_shared_patients: true}
  unseen:  # the same model, tested without record 202, who is also 201
    split:
      train: ds1
      test: [100, 103, 105, 111, 113, 117, 121, 123, 200, 210, 212, 213, 214, 219, 221, 222, 228,
             231, 232, 233, 234]

entries:
  - {from: modern, only: [mondejar2019]}

# The F1 scores are worked out from the rates.
claims:
  - {entry: mondejar2019, condition: paper, metric: v_f1, value: 0.943, source: &source its repository}
  - {entry: mondejar2019, condition: paper, metric: s_f1, value: 0.607, source: *source}
  - {entry: mondejar2019, condition: paper, metric: v_se, value: 0.947, source: *source}
  - {entry: mondejar2019, condition: paper, metric: v_ppv, value: 0.939, source: *source}
  - {entry: mondejar2019, condition: paper, metric: s_se, value: 0.781, source: *source}
  - {entry: mondejar2019, condition: paper, metric: s_ppv, value: 0.497, source: *source}

# The authors' intervals run between all annotations, and a mark of rhythm tends to stand just
# before an ectopic run. That leak explains the gap in S: see `python -m docs.figures
# mondejar-leak`.
