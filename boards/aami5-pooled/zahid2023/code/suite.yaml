name: aami5-pooled
task: beats
data:
- mitdb
- svdb
- {name: qtdb, annotator: atr}
classes: aami5
split:
  train:
  - ds1
  - ds2
  - svdb/development
  - qtdb/development
  test: [svdb/sealed, qtdb/sealed]
rank_by: f1_sv
notes:
- Outside mitdb few records have lead II, so their first lead is used.
description: Trained on 111 people of mitdb, svdb and qtdb, and tested on the 61 who guided no built-in
  method.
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
