format: 1
name: house
method: Six small networks on twelve leads, on their median beats and on measures of beats and waves,
  averaged.
authors: [The ECG Arena contributors]
citation: ""
licence: MIT
suite: ptbxl-all
condition: null
protocol: 819a01f3ba4a
part_of_the_data: false
trained_on: null
simulated_training: false
guided: false
transductive: false
adapted: false
tries: 1
seeds: [0, 1, 2]
depends_on_seed: true
versions: {python: 3.11.7, ecg-arena: 0.2.0, numpy: 2.4.6, scipy: 1.17.1, scikit-learn: 1.9.1, scikit-fuzzy: 0.5.0,
  torch: 2.13.0+cpu, numba: 0.68.1, wfdb: 4.3.1}
cost:
  seconds: {features: 126.3977, detect: 5.1536, fit: 1109.564, predict: 21.5254}
  parameter_count: 3379590
packages: {}
not_carried: []
notes:
- Its design was chosen on fold 9. Its feature set median-beat is older, and was written on 500 records of
  which 66 are in fold 10.
