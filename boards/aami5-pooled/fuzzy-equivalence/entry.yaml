format: 1
name: fuzzy-equivalence
method: A fuzzy equivalence relation that links test beats to training beats by their timing features.
authors: [The ECG Arena contributors]
citation: Acharya UR, Kumar A, Bhat PS, et al. Classification of cardiac abnormalities using heart rate
  signals. Med Biol Eng Comput 42(3):288-293, 2004.
licence: MIT
suite: aami5-pooled
condition: null
protocol: 2a474d92413f
part_of_the_data: false
trained_on: null
simulated_training: false
guided: false
transductive: true
adapted: true
tries: 1
seeds: [0]
depends_on_seed: false
versions: {python: 3.11.7, ecg-arena: 0.2.0, numpy: 2.4.6, scipy: 1.17.1, scikit-learn: 1.9.1, scikit-fuzzy: 0.5.0,
  torch: 2.13.0+cpu, numba: 0.68.1, wfdb: 4.3.1}
cost:
  seconds: {features: 6.6687, fit: 0.5805, predict: 1.8273}
  parameter_count: null
packages: {}
not_carried: []
notes: []
