format: 1
name: house
method: Small networks on measures of each beat against the patient's own normal beats and rhythm, trained
  on real and simulated patients.
authors: [The ECG Arena contributors]
citation: ""
licence: MIT
suite: aami5-wide
condition: null
protocol: b4c772c42114
part_of_the_data: false
trained_on: null
simulated_training: true
guided:
- mitdb/201
- mitdb/219
- mitdb/232
- qtdb/sel14046
- qtdb/sel14172
- qtdb/sel16265
- qtdb/sel16273
- qtdb/sel16483
- qtdb/sel16539
- qtdb/sel16773
- qtdb/sel16795
- qtdb/sel17453
- qtdb/sel302
- qtdb/sel307
- qtdb/sel310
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
- svdb/800
- svdb/802
- svdb/804
- svdb/806
- svdb/808
- svdb/810
- svdb/812
- svdb/821
- svdb/823
- svdb/825
- svdb/827
- svdb/829
- svdb/841
- svdb/843
- svdb/845
- svdb/847
- svdb/849
- svdb/851
- svdb/853
- svdb/855
- svdb/857
- svdb/859
- svdb/861
- svdb/863
- svdb/865
- svdb/867
- svdb/869
- svdb/871
- svdb/873
- svdb/875
- svdb/877
- svdb/879
- svdb/881
- svdb/883
- svdb/885
- svdb/887
- svdb/889
- svdb/891
- svdb/893
transductive: true
adapted: false
tries: 1
seeds: [0, 1, 2]
depends_on_seed: true
versions: {python: 3.11.7, ecg-arena: 0.2.0, numpy: 2.4.6, scipy: 1.17.1, scikit-learn: 1.9.1, scikit-fuzzy: 0.5.0,
  torch: 2.13.0+cpu, numba: 0.68.1, wfdb: 4.3.1}
cost:
  seconds: {features: 12.0217, fit: 22.0083, predict: 0.8277}
  parameter_count: null
packages: {}
not_carried: []
notes:
- It also trains on patients that it simulates, and is never tested on those.
- It was not tuned on DS2, but its design knew of record 232 and half a minute of 219.
- '`tries` leaves out the versions that were scored while it was designed.'
