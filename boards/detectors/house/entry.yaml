format: 1
name: house
method: The project's own QRS detector.
authors: [The ECG Arena contributors]
citation: ""
licence: MIT
suite: detectors
condition: null
protocol: 889ed86cff20
part_of_the_data: false
trained_on: null
simulated_training: false
guided:
- mitdb/100
- mitdb/101
- mitdb/102
- mitdb/103
- mitdb/104
- mitdb/105
- mitdb/106
- mitdb/107
- mitdb/108
- mitdb/109
- mitdb/111
- mitdb/112
- mitdb/113
- mitdb/114
- mitdb/115
- mitdb/116
- mitdb/117
- mitdb/118
- mitdb/119
- mitdb/121
- mitdb/122
- mitdb/123
- mitdb/124
- mitdb/200
- mitdb/201
- mitdb/203
- mitdb/205
- mitdb/207
- mitdb/208
- mitdb/209
- mitdb/210
- mitdb/212
- mitdb/213
- mitdb/214
- mitdb/215
- mitdb/217
- mitdb/219
- mitdb/220
- mitdb/221
- mitdb/222
- mitdb/223
- mitdb/228
- mitdb/230
- mitdb/231
- mitdb/232
- mitdb/233
- mitdb/234
transductive: false
adapted: false
tries: 1
seeds: [0]
depends_on_seed: false
versions: {python: 3.11.7, ecg-arena: 0.3.0, numpy: 2.4.6, scipy: 1.17.1, scikit-learn: 1.9.1, scikit-fuzzy: 0.5.0,
  torch: 2.13.0+cpu, numba: 0.68.1, wfdb: 4.3.1}
cost:
  seconds: {detect: 0.1516}
  parameter_count: null
packages: {}
not_carried: []
notes:
- '`tries` leaves out the versions that were scored while it was designed.'
