format: 1
name: lattice-mamdani
method: A Mamdani fuzzy system for each label, on the measures of a lattice filter bank in lead II.
authors: [The ECG Arena contributors]
citation: Abdul-Jabbar JM, Hamad RW. Fuzzy classification of ECG signals using a QRS-like FIR filter bank
  with lattice structures. Al-Rafidain Engineering 22(2), 2014.
licence: MIT
suite: ptbxl-super
condition: null
protocol: fa169baa5164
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
  seconds: {detect: 5.0273, features: 11.1932, fit: 0.1273, predict: 0.0753}
  parameter_count: null
packages: {}
not_carried: []
notes:
- Its scores order the records, and are no probabilities.
