extends: aami5.yaml
name: aami5-wide
description: The aami5 entries, trained on DS1 and tested on DS2, svdb and the other people of qtdb.
data: [mitdb, svdb, {name: qtdb, annotator: atr}]
split: {train: ds1-without-201, test: [ds2, svdb, qtdb/independent]}
notes:
  - Outside mitdb few records have lead II, so their first lead is used.
