name: kachuee2018
description: >-
  Kachuee, Fazeli and Sarrafzadeh 2018: a residual network on the five classes of all 48 records. The
  paper splits their beats 80 to 20 at random.
data: mitdb
classes: aami5
rank_by: balanced_accuracy

conditions:
  paper:
    records: [ds1, ds2, 102, 104, 107, 217]  # paced records take part only if they are named
    split: {random-beats: {test_share: 0.2}}
    allow_shared_patients: true
  unseen:  # DS1 without 201 against DS2, each with two of the paced records
    split:
      train: [101, 102, 104, 106, 108, 109, 112, 114, 115, 116, 118, 119, 122, 124, 203, 205, 207,
              208, 209, 215, 220, 223, 230]
      test: [ds2, 107, 217]

notes:
  - The paper's test set is said to be balanced, so its accuracy is set beside the classes' mean Se.

entries:
  - {from: modern, only: [kachuee2018]}

claims:
  - {entry: kachuee2018, condition: paper, metric: balanced_accuracy, value: 0.934, source: abstract}
