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
- name: zahid2023
  features: [zahid2023-signal, wang2021-timing]
  transform: sklearn.preprocessing:RobustScaler
  classifier: zahid2023
  training:
    epochs: 30
    batch_size: 1024
    learning_rate: 0.005
    schedule:
      step: {epochs: 7}
    standardize: false
