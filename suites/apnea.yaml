name: apnea
description: Sleep apnea minute by minute, from beat times, on unseen patients.
task: segments
data: apnea-ecg
split: patient-folds
rank_by: macro_f1
segments:
  seconds: 60
  per_patient: 300
  summary: median
  classes:
    apnea: {minute: A}
    normal: {minute: N}
notes:
  - house also reads the beat times around each minute; the other entries see that minute alone.
entries:
  - name: house
    features: [hrv, hrv-cycles]
    classifier:
      extra-trees: {n_estimators: 300, min_samples_leaf: 3, max_features: 0.3, class_weight: balanced}
  - name: acharya-mlp
    features: [hrv-nonlinear]
    classifier: {mlp: {output: binary}}
    adapted: true
  - name: acharya-fuzzy
    features: [hrv-nonlinear]
    classifier: fuzzy-equivalence
    adapted: true
  - name: majority
    features: [hrv]
    classifier: majority
