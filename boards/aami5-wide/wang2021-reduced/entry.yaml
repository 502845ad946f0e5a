format: 1
name: wang2021-reduced
method: A convolutional network on a wavelet image of each beat, with four RR features, and a shorter
  training than the published one.
authors: [The ECG Arena contributors]
citation: Wang T, Lu C, Sun Y, Yang M, Liu C, Ou C. Automatic ECG classification using continuous wavelet
  transform and convolutional neural network. Entropy 23(1):119, 2021.
licence: MIT
suite: aami5-wide
condition: null
protocol: b4c772c42114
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
  torch: 2.13.0+cpu, numba: 0.68.1, wfdb: 4.3.1, skorch: 1.4.0}
cost:
  seconds: {features: 16.661, fit: 322.3107, predict: 155.1566}
  parameter_count: 26533
packages: {}
not_carried: []
notes:
- It takes the published steps and rates, on batches a fifth of the published size.
