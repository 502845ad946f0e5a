format: 1
name: lightgbm
method: LightGBM's boosted trees on the house features, without simulated patients.
authors: [The ECG Arena contributors]
citation: 'Ke G, Meng Q, Finley T, et al. LightGBM: a highly efficient gradient boosting decision tree.
  Advances in Neural Information Processing Systems 30, 2017.'
licence: MIT
suite: aami5-pooled
condition: null
protocol: 2a474d92413f
part_of_the_data: false
trained_on: null
simulated_training: false
guided: false
transductive: true
adapted: false
tries: 1
seeds: [0, 1, 2]
depends_on_seed: true
versions: {python: 3.11.7, ecg-arena: 0.2.0, numpy: 2.4.6, scipy: 1.17.1, scikit-learn: 1.9.1, scikit-fuzzy: 0.5.0,
  torch: 2.13.0+cpu, numba: 0.68.1, wfdb: 4.3.1, lightgbm: 4.7.0}
cost:
  seconds: {features: 10.0812, fit: 48.6554, predict: 5.2197}
  parameter_count: null
packages: {}
not_carried: []
notes: []
