extends: ptbxl-all.yaml
name: ptbxl-super
description: The 5 diagnostic superclasses of PTB-XL from twelve leads at 100 Hz, on the authors' folds.
multilabel: {labels: super}

entries:
  - {from: ptbxl-all, only: [prevalence, random-encoder, lattice-mamdani, pca-mamdani, house]}

  - name: pca-anfis
    citation: Dalal S, Birok R. Analysis of ECG signals using hybrid classifier.
    features: [qrst-peaks]
    classifier: {anfis: {order: 1, class_weight: balanced}}
    adapted: true

  - name: resnet1d_wang
    features: [signal]
    classifier: resnet1d_wang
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
    metrics: {macro_auroc: 0.928}
    source: &benchmark Strodthoff et al. 2021, on version 1.0.1
  - name: inception1d
    metrics: {macro_auroc: 0.921}
    source: *benchmark
  - name: resnet1d_wang
    metrics: {macro_auroc: 0.930}
    source: *benchmark
  - name: Wavelet features
    metrics: {macro_auroc: 0.874}
    source: *benchmark
  - name: S4
    metrics: {macro_auroc: 0.932}
    source: Benchmarking ECG FMs, arXiv 2509.25095; not pretrained, and with unlabelled records kept
  - name: ECG-CPC
    metrics: {macro_auroc: 0.934}
    source: &pretrained Benchmarking ECG FMs, arXiv 2509.25095; pretrained, and with unlabelled records kept
  - name: ECGFounder
    metrics: {macro_auroc: 0.935}
    source: *pretrained
