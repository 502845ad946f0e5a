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

entries:
  - name: anfis
    features: [timing]
    columns: [rr_prev, rr_ratio, qrs_duration]
    classifier: {anfis: {membership: bell, codes: [normal, PVC]}}
  - name: anfis-literal-qrs
    features: [{timing: {delineator: {so-chan: {level: 0, low_pass_hz: 100}}}}]
    columns: [rr_prev, rr_ratio, qrs_duration]
    classifier: {anfis: {membership: bell, codes: [normal, PVC]}}
  # Not the paper's: shows what a better measure of QRS duration is worth.
  - name: anfis-house-qrs
    features: [{timing: {delineator: house}}]
    columns: [rr_prev, rr_ratio, qrs_duration]
    classifier: {anfis: {membership: bell, codes: [normal, PVC]}}

claims:
  - {entry: anfis, condition: paper, metric: accuracy, average: true, value: 0.9871, source: Table 2}
  - {entry: anfis, condition: paper, metric: pvc_se, average: true, value: 0.9823, source: Table 2}
  - {entry: anfis, condition: paper, metric: pvc_sp, average: true, value: 0.9848, source: Table 2}
