format: 1
name: kachuee2018
method: A residual convolutional network on each beat's signal from its R peak on.
authors: [The ECG Arena contributors]
citation: 'Kachuee M, Fazeli S, Sarrafzadeh M. ECG heartbeat classification: a deep transferable representation.
  IEEE International Conference on Healthcare Informatics, 2018.'
licence: MIT
suite: aami5-wide
condition: null
protocol: b4c772c42114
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
  torch: 2.13.0+cpu, numba: 0.68.1, wfdb: 4.3.1, skorch: 1.4.0}
cost:
  seconds: {features: 2.4173, fit: 358.9493, predict: 41.8459}
  parameter_count: 55013
packages: {}
not_carried: []
notes:
- It is rebuilt at second hand, and its epochs, batch size and class weights are guesses.
