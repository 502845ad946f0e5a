extends: aami5.yaml
name: leakage
description: The aami5 entries with patients kept apart, and with the same beats split at random.
conditions:
  patients-apart: {}
  random-beats:
    records: [ds1, ds2]
    split: random-beats
    allow_shared_patients: true
