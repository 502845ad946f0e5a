name: dalal
description: Dalal and Birok's four classes on simulated patients. For real ones, see diagnosis.
task: segments
data: simulated-dalal
# One segment is one patient, so the paper's 18 and 12 cases a class keep patients apart.
split: random-beats
select: {train_per_class: 18}
rank_by: accuracy
detector: house
segments:
  summary: median
  classes:
    apnea: {rhythm: APNEA}
    ischaemia: {rhythm: ISCH}
    normal: {rhythm: N}
    tachycardia: {rhythm: TACH}
notes:
  - This tries the methods on textbook signs. It neither reproduces nor refutes the paper's claim.
  - Simulated apnea shows in how beats change over a minute, which a median of peaks hides.
entries:
  - name: house
    features: [{median-beat: {leads: 2}}, hrv]
    classifier:
      extra-trees: {n_estimators: 300, min_samples_leaf: 3, max_features: 0.3, class_weight: balanced}
  - name: pca-mlp
    citation: &dalal Dalal S, Birok R. Analysis of ECG signals using hybrid classifier.
    features: [qrst-peaks]
    classifier: mlp
  - name: pca-mamdani
    citation: *dalal
    features: [qrst-peaks]
    classifier: {mamdani: {membership: gaussian}}
  - name: pca-anfis
    citation: *dalal
    features: [qrst-peaks]
    classifier: {anfis: {order: 1}}
  - name: majority
    features: [hrv]
    classifier: majority

# What the paper leaves unclear, and the reading here.
# - How principal components yield Q, R, S and T: Each beat is rebuilt from its record's three
#   leading components, and heights and times are read off it. They do not include the heart rate.
# - What a case is: The median of a recording's beats on lead II, found by the `house` detector.
# - No rules, sets or layer sizes: Mamdani rules are learned on Gaussian sets; ANFIS has one
#   first-order rule per cluster.
