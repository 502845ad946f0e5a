format: 1
name: mondejar2019
method: Four support vector machines, on timing, wavelet, moment and shape features, joined by their product.
authors: [The ECG Arena contributors]
citation: Mondéjar-Guerra V, Novo J, Rouco J, Penedo MG, Ortega M. Heartbeat classification fusing temporal
  and morphological information of ECGs via ensemble of classifiers. Biomed Signal Process Control 47:41-48,
  2019.
licence: MIT
suite: aami5
condition: null
protocol: cd52a30259ec
part_of_the_data: false
trained_on: null
simulated_training: false
guided: false
transductive: true
adapted: false
tries: 1
seeds: [0]
depends_on_seed: false
versions: {python: 3.11.7, ecg-arena: 0.2.0, numpy: 2.4.6, scipy: 1.17.1, scikit-learn: 1.9.1, scikit-fuzzy: 0.5.0,
  torch: 2.13.0+cpu, numba: 0.68.1, wfdb: 4.3.1}
cost:
  seconds: {features: 4.5561, fit: 356.444, predict: 22.6051}
  parameter_count: null
packages: {}
not_carried: []
notes: []
