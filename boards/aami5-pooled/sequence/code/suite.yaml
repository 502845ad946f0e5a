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
- name: sequence
  features: [beat-waves, house]
  columns: [rr]
  classifier: sequence
