name: detectors-svdb
description: QRS detection on the MIT-BIH Supraventricular Arrhythmia Database, first lead, 128 Hz.
task: detection
data: svdb
rank_by: qrs_f1
notes:
  - One rule of house, against the T waves of large ectopic beats, answers errors seen in these data.
  - The reference marks of this database often lie beside the R peak, which adds to timing errors.

entries:
  - {name: house, detector: house}

  - {name: pan-tompkins, detector: pan-tompkins}
  - {name: window-max, detector: window-max}
  - {name: hadj-slimane, detector: hadj-slimane}
  - {name: hadj-slimane-running, detector: {hadj-slimane: {threshold: running}}}
  - {name: so-chan, detector: so-chan}
  - {name: dib-wavelet, detector: dib-wavelet}

  # Other libraries. The last two need the `peers` extra.
  - {name: xqrs, detector: xqrs}
  - {name: sleepecg, detector: sleepecg}
  - {name: neurokit2, detector: neurokit2}
