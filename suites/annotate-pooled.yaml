extends: pooled-folds.yaml
name: annotate-pooled
description: The pooled board's leader with the detector and checks of arena annotate, on its 111 training people.

entries:
  - name: annotate
    detector: house
    quality: house
    features: [beat-waves, house]
    classifier: {sequence: {with_house: true}}
