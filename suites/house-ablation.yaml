name: house-ablation
description: The house entry with one part taken away at a time, trained on DS1 and tested on svdb.
notes: Every entry but no-simulation also trains on simulated patients. All test records are real.
task: beats
data: [mitdb, svdb]
classes: aami5
split: {train: ds1, test: svdb}
rank_by: f1_sv
repeats: 3

entries:
  - name: house
    features: [house]
    classifier: house

  - name: no-simulation
    features: [house]
    classifier: {house: {simulated_patients: 0}}

  - name: one-network
    features: [house]
    classifier: {house: {networks: 1}}

  - name: no-smoothing
    features: [house]
    classifier: {house: {smooth: false}}

  - name: one-lead
    features: [{house: {second_lead: false}}]
    classifier: house

  - name: no-run
    features: [{house: {without: [run]}}]
    classifier: house

  - name: no-sway
    features: [{house: {without: [sway]}}]
    classifier: house

  - name: no-noise
    features: [{house: {without: [noise]}}]
    classifier: house
