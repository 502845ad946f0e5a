extends: aami5.yaml

# No setting was chosen by its score. The end of this file says which are guesses.
entries:
  # As published: {epochs: 30, batch_size: 1024, schedule: {step: {epochs: 5}}}.
  - name: wang2021-reduced
    features: [wang2021-signal, wang2021-timing]
    transform: &robust sklearn.preprocessing:RobustScaler
    classifier: wang2021
    training: {epochs: 6, batch_size: 205, schedule: {step: {epochs: 1}}, standardize: false}
    notes: It takes the published steps and rates, on batches a fifth of the published size.

  - name: zahid2023
    features: [zahid2023-signal, wang2021-timing]
    transform: *robust
    classifier: zahid2023
    training:
      epochs: 30
      batch_size: 1024
      learning_rate: 0.005
      schedule: {step: {epochs: 7}}
      standardize: false

  - name: mondejar2019
    features: [mondejar2019]
    classifier: mondejar2019

  - name: kachuee2018
    features: [kachuee2018]
    classifier: kachuee2018
    training: {epochs: 15, batch_size: 256, class_weight: sqrt}
    notes: It is rebuilt at second hand, and its epochs, batch size and class weights are guesses.

# Each was rebuilt from a description of its authors' code. No full paper was read.
# Each row gives the method, its source, and what was guessed or changed.
# Every record is brought to the paper's sampling rate, and read on the suite's lead, so record 114
# is on lead II where Wang's code takes V5. On the boards, all four learn and are scored on every
# beat, though three of the papers drop some classes and the beats at a record's ends.
# - `wang2021-reduced`: A convolutional network on a 100 × 100 wavelet image, with four RR features.
#   The authors' code. Six epochs of 205 beats a batch, for thirty of 1,024: the same number of
#   steps at each learning rate.
# - `zahid2023`: Two layers that convolve x, x² and x³ of nine wavelet bands, with Wang's RR
#   features. The authors' code; the layer at second hand. 126 samples after R as in the code, where
#   their diagram has 140.
# - `mondejar2019`: One SVM each on timing, wavelet, moment and shape features. The authors' code.
#   Four members joined by product, which is unconfirmed for the published row. Intervals run
#   between beats only.
# - `kachuee2018`: A residual network on 1.2 intervals from R on. Second hand, from others'
#   rebuilds. 15 epochs, batches of 256 and square-root class weights are guesses. Beats are at
#   their annotated positions. Training ends before the first fall of the learning rate, at step
#   10,000.
