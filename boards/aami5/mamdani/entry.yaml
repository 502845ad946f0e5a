format: 1
name: mamdani
method: Mamdani rules on the outputs of a lattice filter bank, adapted to single beats.
authors: [The ECG Arena contributors]
citation: Abdul-Jabbar JM, Hamad RW. Fuzzy classification of ECG signals using a QRS-like FIR filter bank
  with lattice structures. Al-Rafidain Engineering 22(2), 2014.
licence: MIT
suite: aami5
condition: null
protocol: cd52a30259ec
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
  seconds: {features: 1.1977, fit: 0.1521, predict: 0.1733}
  parameter_count: null
packages: {}
not_carried: []
notes: []
