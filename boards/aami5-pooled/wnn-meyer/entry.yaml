format: 1
name: wnn-meyer
method: A wavelet neural network with Meyer units, on timing features.
authors: [The ECG Arena contributors]
citation: Benali R, Bereksi Reguig F, Hadj Slimane Z. Automatic classification of heartbeats using wavelet
  neural network. 2010.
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
tries: 4
seeds: [0, 1, 2]
depends_on_seed: true
versions: {python: 3.11.7, ecg-arena: 0.2.0, numpy: 2.4.6, scipy: 1.17.1, scikit-learn: 1.9.1, scikit-fuzzy: 0.5.0,
  torch: 2.13.0+cpu, numba: 0.68.1, wfdb: 4.3.1}
cost:
  seconds: {features: 6.6687, fit: 6.9247, predict: 0.0586}
  parameter_count: null
packages: {}
not_carried: []
notes: []
