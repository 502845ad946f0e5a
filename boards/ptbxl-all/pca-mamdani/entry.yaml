format: 1
name: pca-mamdani
method: A Mamdani fuzzy system for each label, on the Q, R, S and T peaks of lead II.
authors: [The ECG Arena contributors]
citation: Dalal S, Birok R. Analysis of ECG signals using hybrid classifier.
licence: MIT
suite: ptbxl-all
condition: null
protocol: 819a01f3ba4a
part_of_the_data: false
trained_on: null
simulated_training: false
guided: false
transductive: false
adapted: true
tries: 1
seeds: [0]
depends_on_seed: false
versions: {python: 3.11.7, ecg-arena: 0.2.0, numpy: 2.4.6, scipy: 1.17.1, scikit-learn: 1.9.1, scikit-fuzzy: 0.5.0,
  torch: 2.13.0+cpu, numba: 0.68.1, wfdb: 4.3.1}
cost:
  seconds: {detect: 5.1536, features: 38.1483, fit: 2.6862, predict: 9.5233}
  parameter_count: null
packages: {}
not_carried: []
notes:
- Its scores order the records, and are no probabilities.
