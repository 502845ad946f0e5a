name: detectors
description: QRS detection on all 48 records of MIT-BIH, first lead, whole records.
task: detection
data: mitdb
rank_by: qrs_f1
notes:
- The constants of house, and those that the other guided methods' papers leave open, were chosen on DS1,
  which is 22 of these records.
published:
- name: Pan and Tompkins 1985
  metrics: {qrs_f1: 0.9966}
  source: quoted at second hand
- name: Martínez 2004
  metrics: {qrs_f1: 0.9983}
  source: quoted at second hand
- name: Zahid 2022
  metrics: {qrs_f1: 0.9983}
  source: quoted at second hand
repeats: 1
entries:
- name: hadj-slimane-running
  detector:
    hadj-slimane: {threshold: running}
