extends: aami5.yaml
name: patient-specific
description: The aami5 entries, given the labels of each test record's first five minutes.
adapt: 300
notes:
  - An entry is fitted once for each of the 22 test patients, so --only saves much time.
