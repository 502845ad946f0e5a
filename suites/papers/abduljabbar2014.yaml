name: abduljabbar2014
description: Abdul-Jabbar's five classes on simulated patients. For real ones, see diagnosis.
task: segments
data: simulated-abdul-jabbar
split: patient-folds
rank_by: accuracy
detector: house
segments:
  summary: median
  classes:
    healthy: {rhythm: N}
    lvh: {rhythm: LVH}
    hyperkalaemia: {rhythm: HYPERK}
    pacemaker: {rhythm: NOP}  # the heart's own has failed, so there is no P wave
    ischaemia: {rhythm: ISCH}
notes:
  - This tries the method on textbook signs. It neither reproduces nor refutes the paper's claim.
  - The paper's six rules are in units that it does not state, so they cannot be expected to fit.
entries:
  - name: house
    features: [{median-beat: {leads: 2}}, hrv]
    classifier:
      extra-trees: {n_estimators: 300, min_samples_leaf: 3, max_features: 0.3, class_weight: balanced}
  - name: lattice-mamdani
    features: [lattice-bank]
    classifier: mamdani
  - name: lattice-mamdani-mv  # the paper does not say how it scales amplitude
    features: [{lattice-bank: {normalize: false}}]
    classifier: mamdani
  - name: lattice-trees  # tells the features' share of the result from the classifier's
    features: [lattice-bank]
    classifier: extra-trees
  - name: six-rules
    features: [lattice-bank]
    classifier: {mamdani: {rules: abdul-jabbar}}
  - name: majority
    features: [hrv]
    classifier: majority

# What the paper leaves unclear, and the reading here.
# - "Some amplitude and time scaling": A frame is 711 ms around a beat, scaled to a height of 1;
#   `lattice-mamdani-mv` leaves it in mV. A segment is the median of its beats.
# - The input sets, shown only in a figure: Placed at the values of Table 3, so agreeing with that
#   table is no independent check.
# - The "1" in rule 3: A blank.
# - The output sets and the centroid: Triangles with feet at 0.4 and 0.6, summed over 101 points,
#   which gives its 0.13 and 0.87.
# - "Pacemaker with problem": The heart's own pacemaker failing, with no P wave.
#
# A forest on the same four variances (`lattice-trees`) shows that they, more than the rules, are
# the limit. The paper's own `six-rules` cannot fit, since its units are not stated.
