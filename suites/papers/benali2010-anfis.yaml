name: benali2010-anfis
description: >-
  Benali, Dib and Bereksi Reguig 2010: twelve ANFIS rules with bell sets tell ventricular beats from
  normal ones. The paper trains on 1,000 beats a class from the records that it tests.
data: mitdb
records: [100, 116, 200, 201, 209, 210, 223, 233, 234]
classes: {normal: [N], PVC: [V]}
rank_by: accuracy
select: {train_per_class: 1000}

conditions:
  paper: {split: random-beats, allow_shared_patients: true}
  unseen: {split: leave-one-patient-out}

notes:
  - The main entry's reading of the delineator was chosen after seeing these scores.

entries:
  # The main entry: the delineator's rules as printed, with Q at the foot of the rise.
  - &literal
    name: anfis-literal-qrs
    guided: true
    features: [{timing: {delineator: {so-chan: {level: 0, low_pass_hz: 100}}}}]
    columns: [rr_prev, rr_ratio, qrs_duration]
    classifier: {anfis: {membership: bell, codes: [normal, PVC]}}
  # Q where the slope passes the detector's threshold.
  - <<: *literal
    name: anfis-threshold-qrs
    features: [{timing: {delineator: {so-chan: {level: 0, low_pass_hz: 100, thresh_param: 8}}}}]

  # Not the paper's: what other measures of QRS duration are worth.
  - <<: *literal
    name: anfis-pan-tompkins-qrs
    features: [{timing: {delineator: pan-tompkins}}]
  - &smoothed
    <<: *literal
    name: anfis  # the so-chan delineator's defaults, as in aami5
    guided: false
    features: [timing]
  - <<: *smoothed
    name: anfis-house-qrs
    features: [{timing: {delineator: house}}]

claims:
  - {entry: anfis-literal-qrs, condition: paper, metric: accuracy, average: true, value: 0.9871, source: Table 2}
  - {entry: anfis-literal-qrs, condition: paper, metric: pvc_se, average: true, value: 0.9823, source: Table 2}
  - {entry: anfis-literal-qrs, condition: paper, metric: pvc_sp, average: true, value: 0.9848, source: Table 2}

# What the paper leaves unclear, and the reading here.
# - Whether training beats were also tested: They are not. Table 1 counts fewer beats than the
#   records hold; all are used.
# - The physician's starting sets, shown only in a figure: Usual clinical values.
# - "48 rules", then 12: Twelve, as listed.
# - No step size or number of epochs: Steps adapt for each parameter, until the error stops falling.
#
# The gap is the QRS duration. Most errors are normal beats of records 201 and 210, where atrial
# fibrillation makes the rhythm useless and the width must decide. In 201 the paper's delineator
# gives ventricular beats almost the width of normal ones. With another measure of width
# (`anfis-pan-tompkins-qrs`, `anfis-house-qrs`) the same twelve rules come within a point of the
# claim.
# The paper's Table 2 cannot be taken at face value. Its rows average to Sp 98.73, Se 96.82 and
# 98.99 correct, not to the figures printed below them, and it gives sensitivities of 97.86 and
# 89.88 for records with one ventricular beat each.
