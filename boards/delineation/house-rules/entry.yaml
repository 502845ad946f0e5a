format: 1
name: house-rules
method: The project's own rules on averaged beats, without training.
authors: [The ECG Arena contributors]
citation: ""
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
- qtdb/sel14046
- qtdb/sel14172
- qtdb/sel16265
- qtdb/sel16273
- qtdb/sel16483
- qtdb/sel16539
- qtdb/sel16773
- qtdb/sel16795
- qtdb/sel17453
- qtdb/sel30
- qtdb/sel302
- qtdb/sel307
- qtdb/sel31
- qtdb/sel310
- qtdb/sel32
- qtdb/sel34
- qtdb/sel36
- qtdb/sel38
- qtdb/sel40
- qtdb/sel42
- qtdb/sel44
- qtdb/sel46
- qtdb/sel48
- qtdb/sel50
- qtdb/sel52
- qtdb/sele0104
- qtdb/sele0107
- qtdb/sele0111
- qtdb/sele0114
- qtdb/sele0121
- qtdb/sele0124
- qtdb/sele0129
- qtdb/sele0136
- qtdb/sele0170
- qtdb/sele0210
- qtdb/sele0303
- qtdb/sele0406
- qtdb/sele0411
- qtdb/sele0603
- qtdb/sele0606
- qtdb/sele0609
- qtdb/sele0704
- svdb/808
- svdb/820
- svdb/821
- svdb/840
- svdb/847
- svdb/853
- svdb/871
- svdb/872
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
  seconds: {detect: 0.1255, delineate: 11.2472}
  parameter_count: null
packages: {}
not_carried: []
notes:
- 'Its delineator can learn, and ran untrained: the entry has no `learn_from`.'
- '`tries` leaves out the versions that were scored while it was designed.'
