extends: aami5.yaml
name: transfer
description: The aami5 entries trained on DS1 and tested on the svdb records at hand.
data: [mitdb, svdb]
split: {train: ds1, test: svdb}
notes:
  - The leads of svdb have no standard names, so its first lead is used.
