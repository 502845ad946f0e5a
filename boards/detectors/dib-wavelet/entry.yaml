format: 1
name: dib-wavelet
method: Dib's wavelet detector.
authors: [The ECG Arena contributors]
citation: Dib, Benali, Hadj Slimane and Bereksi-Reguig, Delineation of the complex QRS and the T-end using
  wavelet transform and surface indicator
licence: MIT
suite: detectors
condition: null
protocol: 889ed86cff20
part_of_the_data: false
trained_on: null
simulated_training: false
guided:
- mitdb/101
- mitdb/106
- mitdb/108
- mitdb/109
- mitdb/112
- mitdb/114
- mitdb/115
- mitdb/116
- mitdb/118
- mitdb/119
- mitdb/122
- mitdb/124
- mitdb/201
- mitdb/203
- mitdb/205
- mitdb/207
- mitdb/208
- mitdb/209
- mitdb/215
- mitdb/220
- mitdb/223
- mitdb/230
transductive: false
adapted: false
tries: 1
seeds: [0]
depends_on_seed: false
versions: {python: 3.11.7, ecg-arena: 0.2.0, numpy: 2.4.6, scipy: 1.17.1, scikit-learn: 1.9.1, scikit-fuzzy: 0.5.0,
  torch: 2.13.0+cpu, numba: 0.68.1, wfdb: 4.3.1}
cost:
  seconds: {detect: 0.9219}
  parameter_count: null
packages: {}
not_carried: []
notes: []
