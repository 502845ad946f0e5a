format: 1
name: pca-neuro-fuzzy
method: A neuro-fuzzy system on eight principal components of each beat, adapted to single beats.
authors: [The ECG Arena contributors]
citation: Dalal S, Birok R. Analysis of ECG signals using hybrid classifier.
licence: MIT
suite: aami5-pooled
condition: null
protocol: 2a474d92413f
part_of_the_data: false
trained_on: null
simulated_training: false
guided: false
transductive: false
adapted: true
tries: 1
seeds: [0, 1, 2]
depends_on_seed: true
versions: {python: 3.11.7, ecg-arena: 0.2.0, numpy: 2.4.6, scipy: 1.17.1, scikit-learn: 1.9.1, scikit-fuzzy: 0.5.0,
  torch: 2.13.0+cpu, numba: 0.68.1, wfdb: 4.3.1}
cost:
  seconds: {features: 5.6224, fit: 9.561, predict: 0.1965}
  parameter_count: null
packages: {}
not_carried: []
notes: []
