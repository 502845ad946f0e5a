format: 1
name: zahid2023
method: A self-organised operational network on nine wavelet bands of each beat, with four RR features.
authors: [The ECG Arena contributors]
citation: Zahid MU, Kiranyaz S, Gabbouj M. Global ECG classification by self-operational neural networks
  with feature injection. IEEE Trans Biomed Eng 70(1):205-215, 2023.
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
  torch: 2.13.0+cpu, numba: 0.68.1, wfdb: 4.3.1}
cost:
  seconds: {features: 18.3541, fit: 1211.1276, predict: 12.0938}
  parameter_count: 23685
packages: {}
not_carried: []
notes: []
