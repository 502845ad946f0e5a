format: 1
name: pca-anfis
method: A neuro-fuzzy system for each label, on the Q, R, S and T peaks of lead II.
authors: [The ECG Arena contributors]
citation: Dalal S, Birok R. Analysis of ECG signals using hybrid classifier.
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
seeds: [0, 1, 2]
depends_on_seed: true
versions: {python: 3.11.7, ecg-arena: 0.2.0, numpy: 2.4.6, scipy: 1.17.1, scikit-learn: 1.9.1, scikit-fuzzy: 0.5.0,
  torch: 2.13.0+cpu, numba: 0.68.1, wfdb: 4.3.1}
cost:
  seconds: {detect: 5.0273, features: 37.4776, fit: 11.0823, predict: 0.0555}
  parameter_count: null
packages: {}
not_carried: []
notes:
- Its scores order the records, and are no probabilities.
