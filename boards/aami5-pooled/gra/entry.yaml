format: 1
name: gra
method: Grey relational analysis of each QRS complex's spectrum against templates.
authors: [The ECG Arena contributors]
citation: Lin C-H. Frequency-domain features for ECG beat discrimination using grey relational analysis-based
  classifier. 2008.
licence: MIT
suite: aami5-pooled
condition: null
protocol: 2a474d92413f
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
  seconds: {features: 3.9013, fit: 0.1213, predict: 6.2858}
  parameter_count: null
packages: {}
not_carried: []
notes: []
