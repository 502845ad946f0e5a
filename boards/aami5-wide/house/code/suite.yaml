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
- name: house
  features: [house]
  classifier: house
  notes:
  - It also trains on patients that it simulates, and is never tested on those.
  - It was not tuned on DS2, but its design knew of record 232 and half a minute of 219.
