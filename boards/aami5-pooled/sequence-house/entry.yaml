format: 1
name: sequence-house
method: The sequence network, given the house features too, with its probabilities averaged with those
  of house.
authors: [The ECG Arena contributors]
citation: ""
licence: MIT
suite: aami5-pooled
condition: null
protocol: 2a474d92413f
part_of_the_data: false
trained_on: null
simulated_training: true
guided: false
transductive: true
adapted: false
tries: 1
seeds: [0, 1, 2]
depends_on_seed: true
versions: {python: 3.11.7, ecg-arena: 0.2.0, numpy: 2.4.6, scipy: 1.17.1, scikit-learn: 1.9.1, scikit-fuzzy: 0.5.0,
  torch: 2.13.0+cpu, numba: 0.68.1, wfdb: 4.3.1}
cost:
  seconds: {features: 16.079, fit: 323.3381, predict: 6.4369}
  parameter_count: 142921
packages: {}
not_carried: []
notes: []
