name: benali2010-qrs
description: >-
  The QRS detector of Benali, Bereksi Reguig and Hadj Slimane 2010, with its thresholds set by the
  first two seconds as printed, and with running ones.
task: detection
data: mitdb

entries:
  - name: hadj-slimane
    detector: hadj-slimane
  - name: hadj-slimane-running
    detector: {hadj-slimane: {threshold: running}}
  # Not the paper's: shows how much of the shortfall is noise.
  - name: hadj-slimane-running-30hz
    filter: {lowpass: 30}
    detector: {hadj-slimane: {threshold: running, fraction: 0.01}}

claims:
  - {entry: hadj-slimane, metric: qrs_f1, value: 0.999, source: "“over 99.9%”, metric not named"}
