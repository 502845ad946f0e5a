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
- name: kachuee2018
  features: [kachuee2018]
  classifier: kachuee2018
  training: {epochs: 15, batch_size: 256, class_weight: sqrt}
  notes: It is rebuilt at second hand, and its epochs, batch size and class weights are guesses.
