format: 1
name: prevalence
method: Gives every record each label's share of the training records.
authors: [The ECG Arena contributors]
citation: ""
licence: MIT
suite: ptbxl-all
condition: null
protocol: 819a01f3ba4a
part_of_the_data: false
trained_on: null
simulated_training: false
guided: false
transductive: false
adapted: false
tries: 1
seeds: [0]
depends_on_seed: false
versions: {python: 3.11.7, ecg-arena: 0.2.0, numpy: 2.4.6, scipy: 1.17.1, scikit-learn: 1.9.1, scikit-fuzzy: 0.5.0,
  torch: 2.13.0+cpu, numba: 0.68.1, wfdb: 4.3.1}
cost:
  seconds: {fit: 0.0894, predict: 0.0104}
  parameter_count: null
packages: {}
not_carried: []
notes: []
