format: 1
name: xresnet1d101
method: The benchmark's xresnet1d101 and its training, rebuilt from their description, and trained in
  mixed precision.
authors: [The ECG Arena contributors]
citation: 'Strodthoff N, Wagner P, Schaeffter T, Samek W. Deep learning for ECG analysis: benchmarks and
  insights from PTB-XL. IEEE Journal of Biomedical and Health Informatics 25:1519, 2021.'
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
  seconds: {features: 4.1366, fit: 1571.479, predict: 30.9208}
  parameter_count: 1880775
packages: {}
not_carried: []
notes: []
