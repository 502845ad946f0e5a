format: 1
name: mamdani
method: Mamdani rules on the outputs of a lattice filter bank, adapted to single beats.
authors: [The ECG Arena contributors]
citation: Abdul-Jabbar JM, Hamad RW. Fuzzy classification of ECG signals using a QRS-like FIR filter bank
  with lattice structures. Al-Rafidain Engineering 22(2), 2014.
licence: MIT
suite: aami5-pooled
condition: null
protocol: 2a474d92413f
part_of_the_data: false
trained_on: null
simulated_training: false
guided: false
transductive: false
adapted: true
tries: 1
seeds: [0]
depends_on_seed: false
versions: {python: 3.11.7, ecg-arena: 0.2.0, numpy: 2.4.6, scipy: 1.17.1, scikit-learn: 1.9.1, scikit-fuzzy: 0.5.0,
  torch: 2.13.0+cpu, numba: 0.68.1, wfdb: 4.3.1}
cost:
  seconds: {features: 3.0145, fit: 0.4089, predict: 0.2746}
  parameter_count: null
packages: {}
not_carried: []
notes:
- 1 of 116,867 rows fire no rule, and take the commonest training class, N.
