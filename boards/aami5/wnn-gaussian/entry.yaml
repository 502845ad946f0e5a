format: 1
name: wnn-gaussian
method: A wavelet neural network with Gaussian units, on timing features.
authors: [The ECG Arena contributors]
citation: Benali R, Bereksi Reguig F, Hadj Slimane Z. Automatic classification of heartbeats using wavelet
  neural network. 2010.
licence: MIT
suite: aami5
condition: null
protocol: cd52a30259ec
part_of_the_data: false
trained_on: null
simulated_training: false
guided:
- mitdb/100
- mitdb/103
- mitdb/105
- mitdb/111
- mitdb/113
- mitdb/117
- mitdb/121
- mitdb/123
- mitdb/200
- mitdb/201
- mitdb/210
- mitdb/212
- mitdb/213
- mitdb/214
- mitdb/219
- mitdb/221
- mitdb/222
- mitdb/228
- mitdb/231
- mitdb/232
- mitdb/233
- mitdb/234
transductive: false
adapted: false
tries: 4
seeds: [0, 1, 2]
depends_on_seed: true
versions: {python: 3.11.7, ecg-arena: 0.2.0, numpy: 2.4.6, scipy: 1.17.1, scikit-learn: 1.9.1, scikit-fuzzy: 0.5.0,
  torch: 2.13.0+cpu, numba: 0.68.1, wfdb: 4.3.1}
cost:
  seconds: {features: 3.2379, fit: 3.1881, predict: 0.0342}
  parameter_count: null
packages: {}
not_carried: []
notes: []
