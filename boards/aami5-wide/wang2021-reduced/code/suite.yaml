name: aami5-wide
task: beats
data:
- mitdb
- svdb
- {name: qtdb, annotator: atr}
classes: aami5
split:
  train: ds1-without-201
  test: [ds2, svdb, qtdb/independent]
rank_by: f1_sv
description: The aami5 entries, trained on DS1 and tested on DS2, svdb and the other people of qtdb.
notes:
- Outside mitdb few records have lead II, so their first lead is used.
repeats: 3
entries:
- name: wang2021-reduced
  features: [wang2021-signal, wang2021-timing]
  transform: sklearn.preprocessing:RobustScaler
  classifier: wang2021
  training:
    epochs: 6
    batch_size: 205
    schedule:
      step: {epochs: 1}
    standardize: false
  notes: It takes the published steps and rates, on batches a fifth of the published size.
