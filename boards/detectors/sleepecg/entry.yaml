format: 1
name: sleepecg
method: The detector of the sleepecg package.
authors: [The ECG Arena contributors]
citation: Brunner and Hofer (2023), SleepECG, https://github.com/cbrnr/sleepecg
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
  torch: 2.13.0+cpu, numba: 0.68.1, wfdb: 4.3.1, sleepecg: 0.6.0}
cost:
  seconds: {detect: 1.0903}
  parameter_count: null
packages: {}
not_carried: []
notes: []
