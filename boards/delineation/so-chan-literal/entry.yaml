format: 1
name: so-chan-literal
method: So and Chan's slope rule, read literally.
authors: [The ECG Arena contributors]
citation: Benali R, Dib N, Bereksi Reguig F. Cardiac arrhythmia diagnosis using a neuro-fuzzy approach.
  2010.
licence: MIT
suite: delineation
condition: null
protocol: 537ca707ebc9
part_of_the_data: false
trained_on: null
simulated_training: false
guided:
- mitdb/100
- mitdb/102
- mitdb/103
- mitdb/104
- mitdb/114
- mitdb/116
- mitdb/117
- mitdb/123
- mitdb/213
- mitdb/221
- mitdb/223
- mitdb/230
- mitdb/231
- mitdb/232
- mitdb/233
- qtdb/sele0111
- svdb/808
- svdb/821
- svdb/847
- svdb/853
- svdb/871
- svdb/873
- svdb/883
- svdb/891
transductive: false
adapted: false
tries: 1
seeds: [0]
depends_on_seed: false
versions: {python: 3.11.7, ecg-arena: 0.2.0, numpy: 2.4.6, scipy: 1.17.1, scikit-learn: 1.9.1, scikit-fuzzy: 0.5.0,
  torch: 2.13.0+cpu, numba: 0.68.1, wfdb: 4.3.1}
cost:
  seconds: {detect: 0.1255, delineate: 2.2711}
  parameter_count: null
packages: {}
not_carried: []
notes: []
