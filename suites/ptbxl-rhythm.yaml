extends: ptbxl-all.yaml
name: ptbxl-rhythm
description: The 12 statements of rhythm of PTB-XL from twelve leads at 100 Hz, on the authors' folds.
multilabel: {labels: rhythm}

entries:
  - {from: ptbxl-all, only: [prevalence, random-encoder, lattice-mamdani, pca-mamdani, house]}

  - name: acharya-fuzzy
    detector: pan-tompkins
    features: [hrv-nonlinear]
    classifier: fuzzy-equivalence
    adapted: true

published:
  - name: xresnet1d101
    metrics: {macro_auroc: 0.957}
    source: &benchmark Strodthoff et al. 2021, on version 1.0.1
  - name: inception1d
    metrics: {macro_auroc: 0.953}
    source: *benchmark
  - name: resnet1d_wang
    metrics: {macro_auroc: 0.946}
    source: *benchmark
  - name: Wavelet features
    metrics: {macro_auroc: 0.890}
    source: *benchmark
  - name: S4
    metrics: {macro_auroc: 0.956}
    source: Benchmarking ECG FMs, arXiv 2509.25095; not pretrained, and with unlabelled records kept
  - name: ECG-CPC
    metrics: {macro_auroc: 0.959}
    source: &pretrained Benchmarking ECG FMs, arXiv 2509.25095; pretrained, and with unlabelled records kept
  - name: ECGFounder
    metrics: {macro_auroc: 0.965}
    source: *pretrained
