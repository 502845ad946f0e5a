name: af
description: Atrial fibrillation in a short single-lead strip, from the 2017 Challenge, in folds by record.
task: segments
data: challenge-2017
split: patient-folds
rank_by: challenge_f1
detector: house
segments:
  classes:
    normal: {label: N}
    af: {label: A}
    other: {label: O}
    noisy: {label: "~"}
notes:
  - challenge_f1 is the mean F1 of normal, af and other. Noisy strips count in their errors.
  - Noisy strips tend to be short, so a method that sees length has a clue to them.
entries:
  - name: house
    features: [strip]
    classifier:
      boosted-trees:
        max_iter: 150
        learning_rate: 0.06
        max_leaf_nodes: 12
        max_features: 0.15
        max_bins: 32
        l2_regularization: 3

  # Reduced by the clock, and by no score. The entry as published is at the end of this file.
  - name: hannun2019-reduced
    features: [{signal: {fs: 100, seconds: 30.72}}]
    classifier: {hannun2019: {width: 8}}
    training:
      epochs: 5
      batch_size: 16
      clip_gradients: 1
      schedule: {step: {epochs: 4}}
      patience: 8
      held_out: 0.1
    notes: >-
      It starts with 8 filters for 32, reads 100 Hz for 300, and trains for 5 epochs for up to 100.
      Its score is not the published network's. Padding shows it a strip's length.

  - name: acharya-mlp
    detector: pan-tompkins
    features: [hrv-nonlinear]
    classifier: {mlp: {output: binary, class_weight: balanced}}
    adapted: true
  - name: acharya-fuzzy
    detector: pan-tompkins
    features: [hrv-nonlinear]
    classifier: fuzzy-equivalence
    adapted: true
  - name: majority
    features: [hrv]
    classifier: majority

published:
  - name: Challenge winners, hidden set
    metrics: {challenge_f1: 0.83}
    source: Clifford et al. 2017; four teams, trained on 8,528 records and tested on 3,658 hidden ones

# Where hannun2019 departs from its authors' code, at any size.
# - An answer every 256 samples, each trained on the record's label. The commonest wins: A network
#   returns one row of logits, so the steps' logits are averaged, in training too.
# - Whole records, in batches of similar length: Each is cut or padded with zeros to about 30 s, so
#   the second half of a long one goes unseen. Padding shows the network a strip's length.
# - Padding is trained on as noisy: Steps that are all padding are left out of the average.
# - Input standardised by one mean and SD: In mV. The first batch normalisation cancels both, except
#   at the ends.
# - The learning rate stops falling at 0.000001: It has no floor.
# The description does not give the constants of batch normalisation or the start of the last layer.
# PyTorch's defaults are a guess.
# As published, it has `signal: {fs: 300, seconds: 29.867}`, its default width, and `training:
# {epochs: 100, batch_size: 32, clip_gradients: 1, schedule: {plateau: {epochs: 2}}, patience: 8,
# held_out: 0.1}`. That entry has not been run.
