format: 1
name: neurokit2
method: The default detector of NeuroKit2.
authors: [The ECG Arena contributors]
citation: Makowski et al. (2021), NeuroKit2, https://github.com/neuropsychology/NeuroKit
licence: MIT
suite: detectors
condition: null
protocol: 889ed86cff20
part_of_the_data: false
trained_on: null
simulated_training: false
guided: false
transductive: false
adapted: false
tries: 1
seeds: [0]
depends_on_seed: false
versions: {python: 3.11.7, ecg-arena: 0.2.0, numpy: 2.4.6, scipy: 1.17.1, scikit-learn: 1.9.1, scikit-fuzzy: 0.5.0,
  torch: 2.13.0+cpu, numba: 0.68.1, wfdb: 4.3.1, neurokit2: 0.3.0}
cost:
  seconds: {detect: 4.0124}
  parameter_count: null
packages: {}
not_carried: []
notes: []
