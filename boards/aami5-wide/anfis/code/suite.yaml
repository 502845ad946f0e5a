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
repeats: 1
entries:
- name: anfis
  features: [timing]
  columns: [rr_prev, rr_ratio, qrs_duration]
  classifier:
    anfis:
      class_weight: {N: 1, S: 4, V: 2, F: 1, Q: 1}
