name: ptbxl-all
description: All 71 statements of PTB-XL from twelve leads at 100 Hz, on the authors' folds.
task: multilabel
data: ptb-xl
split: {train: ptb-xl/train, valid: ptb-xl/valid, test: ptb-xl/test}
multilabel: {labels: all}
rank_by: macro_auroc
detector: house

entries:
  - name: prevalence
    classifier: majority

  - name: random-encoder
    features: [signal, random-encoder]
    transform: [standardize]
    classifier: {"sklearn.linear_model:LogisticRegression": {C: 0.01, max_iter: 300}}

  - name: lattice-mamdani
    features: [lattice-bank]
    classifier: mamdani
    adapted: true

  - name: pca-mamdani
    citation: Dalal S, Birok R. Analysis of ECG signals using hybrid classifier.
    features: [qrst-peaks]
    classifier: {mamdani: {membership: gaussian}}
    adapted: true

  - name: house
    features: [signal, median-waves, median-beat, strip]
    classifier: house-resting

  - name: xresnet1d101
    features: [signal]
    classifier: xresnet1d101
    training:
      epochs: 50
      batch_size: 128
      optimizer: adamw
      learning_rate: 0.01
      weight_decay: 0.01
      beta2: 0.99
      schedule: one-cycle
      crop: 2.5
      join: max
      mixed_precision: true
      device: auto

published:
  - name: xresnet1d101
    metrics: {macro_auroc: 0.925}
    source: &benchmark Strodthoff et al. 2021, on version 1.0.1
  - name: inception1d
    metrics: {macro_auroc: 0.925}
    source: *benchmark
  - name: resnet1d_wang
    metrics: {macro_auroc: 0.919}
    source: *benchmark
  - name: Wavelet features
    metrics: {macro_auroc: 0.849}
    source: *benchmark
  - name: S4
    metrics: {macro_auroc: 0.941}
    source: Benchmarking ECG FMs, arXiv 2509.25095; not pretrained, and with unlabelled records kept
  - name: ECG-CPC
    metrics: {macro_auroc: 0.949}
    source: &pretrained Benchmarking ECG FMs, arXiv 2509.25095; pretrained, and with unlabelled records kept
  - name: ECGFounder
    metrics: {macro_auroc: 0.934}
    source: *pretrained
