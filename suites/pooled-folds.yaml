extends: aami5-pooled.yaml
name: pooled-folds
description: Three folds of the 111 training people of aami5-pooled, to design by without its test people.
records: [ds1, ds2, svdb/development, qtdb/development]
split: {patient-folds: {folds: 3}}

entries:
  - {from: aami5-pooled, only: [house, lightgbm, sequence, sequence-house]}
