extends: aami5.yaml
name: end-to-end
description: The aami5 entries on beats found by the house detector. Missed and false beats count.
conditions:
  detected: {detector: house}
  annotated: {detector: reference}
