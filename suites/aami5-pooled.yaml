extends: aami5-wide.yaml
name: aami5-pooled
description: Trained on 111 people of mitdb, svdb and qtdb, and tested on the 61 who guided no built-in classifier.
split:
  train: [ds1, ds2, svdb/development, qtdb/development]
  test: [svdb/sealed, qtdb/sealed]

entries:
  - {from: aami5}
  - {from: modern, only: [zahid2023]}

  - name: lightgbm
    features: [house]
    classifier: lightgbm

  - name: sequence
    features: [beat-waves, house]
    columns: [rr]
    classifier: sequence

  - name: sequence-house
    features: [beat-waves, house]
    classifier: {sequence: {with_house: true}}
