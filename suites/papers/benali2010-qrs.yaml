name: benali2010-qrs
description: >-
  The QRS detector of Benali, Bereksi Reguig and Hadj Slimane 2010, with its thresholds set by the
  first two seconds as printed, and with running ones.
task: detection
data: mitdb

notes:
  - One beat per stretch was chosen after seeing these scores, and the thresholds on DS1.

entries:
  - name: hadj-slimane-stretch
    detector: {hadj-slimane: {one_per_stretch: true}}
    guided: true
  - name: hadj-slimane
    detector: hadj-slimane
    guided: true

  # Not the paper's: how much of the shortfall is the fixed threshold, and how much is noise.
  - name: hadj-slimane-stretch-running
    detector: {hadj-slimane: {one_per_stretch: true, threshold: running}}
    guided: true
  - name: hadj-slimane-stretch-running-30hz
    filter: {lowpass: 30}
    detector: {hadj-slimane: {one_per_stretch: true, threshold: running, fraction: 0.01}}
    guided: true

claims:
  - {entry: hadj-slimane-stretch, metric: qrs_f1, value: 0.999, source: "“over 99.9%”, metric not named"}

# Its product of three second differences rewards sharpness, so wide ventricular beats fall below
# the threshold while muscle noise passes it. A running threshold helps, and so does a 30 Hz
# low-pass with a lower threshold, but neither is in the paper and neither reaches the claim.
