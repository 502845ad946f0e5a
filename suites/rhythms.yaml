name: rhythms
description: Six of Acharya's rhythm classes, from one minute of beat times, on unseen patients.
task: segments
data: [mitdb, afdb, cudb, nsr2db, chf2db]
split: patient-folds
rank_by: macro_f1
detector: house
segments:
  seconds: 60
  per_patient: 20
  classes:  # a stretch goes to the first class that it fits
    vf: {data: [cudb, mitdb], rhythm: "["}
    af: {data: [afdb, mitdb], rhythm: AFIB, beats: {NLR: 0.5}}
    lbbb: {data: mitdb, rhythm: N, beats: {L: 0.9}}
    pvc:
      - {data: mitdb, rhythm: [N, B, T], beats: {V: 0.1}}
      - {data: [nsr2db, chf2db], beats: {V: 0.1}}
    heart-failure: {data: chf2db, beats: {N: 0.95}}
    normal:
      - {data: mitdb, rhythm: N, beats: {N: 0.95}}
      - {data: nsr2db, beats: {N: 0.95}}
notes:
  - Heart failure stands in for the paper's cardiomyopathy, and vf includes ventricular flutter.
  - Every entry sees beat times alone, in which bundle branch block leaves no sign.
entries:
  - name: house
    features: [hrv]
    classifier:
      extra-trees: {n_estimators: 300, min_samples_leaf: 3, max_features: 0.3, class_weight: balanced}
  - name: acharya-mlp
    detector: pan-tompkins
    features: [hrv-nonlinear]
    classifier: {mlp: {output: binary, class_weight: balanced}}
  - name: acharya-fuzzy
    detector: pan-tompkins
    features: [hrv-nonlinear]
    classifier: fuzzy-equivalence
  - name: majority
    features: [hrv]
    classifier: majority
