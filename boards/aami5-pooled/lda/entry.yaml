format: 1
name: lda
method: Linear discriminants on intervals and samples of each beat's shape.
authors: [The ECG Arena contributors]
citation: de Chazal P, O'Dwyer M, Reilly RB. Automatic classification of heartbeats using ECG morphology
  and heartbeat interval features. IEEE Trans Biomed Eng 51(7):1196-1206, 2004.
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
seeds: [0]
depends_on_seed: false
versions: {python: 3.11.7, ecg-arena: 0.2.0, numpy: 2.4.6, scipy: 1.17.1, scikit-learn: 1.9.1, scikit-fuzzy: 0.5.0,
  torch: 2.13.0+cpu, numba: 0.68.1, wfdb: 4.3.1}
cost:
  seconds: {features: 5.2432, fit: 0.4854, predict: 0.1499}
  parameter_count: null
packages: {}
not_carried: []
notes: []
