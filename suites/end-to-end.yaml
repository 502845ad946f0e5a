extends: aami5.yaml
name: end-to-end
description: The aami5 entries on beats found by the house detector. Missed and false beats count.
conditions:
  detected: {detector: house}
  annotated: {detector: reference}
entries:
  - from: aami5.yaml

  - name: annotate
    detector: house
    quality: house
    features: [house]
    classifier: house
    notes:
      - This is what `arena annotate` does by default. It finds its own beats under both conditions.
      - Its classifier is that of `house` on annotated beats. Beats that it finds unreadable count as missed.
