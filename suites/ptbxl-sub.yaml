extends: ptbxl-all.yaml
name: ptbxl-sub
description: The 23 diagnostic subclasses of PTB-XL from twelve leads at 100 Hz, on the authors' folds.
multilabel: {labels: sub}

entries:
  - {from: ptbxl-all, only: [prevalence, random-encoder, lattice-mamdani, pca-mamdani, house]}

published:
  - name: xresnet1d101
    metrics: {macro_auroc: 0.929}
    source: &benchmark Strodthoff et al. 2021, on version 1.0.1
  - name: inception1d
    metrics: {macro_auroc: 0.930}
    source: *benchmark
  - name: resnet1d_wang
    metrics: {macro_auroc: 0.928}
    source: *benchmark
  - name: Wavelet features
    metrics: {macro_auroc: 0.859}
    source: *benchmark
  - name: S4
    metrics: {macro_auroc: 0.938}
    source: Benchmarking ECG FMs, arXiv 2509.25095; not pretrained, and with unlabelled records kept
  - name: ECG-CPC
    metrics: {macro_auroc: 0.940}
    source: &pretrained Benchmarking ECG FMs, arXiv 2509.25095; pretrained, and with unlabelled records kept
  - name: ECGFounder
    metrics: {macro_auroc: 0.943}
    source: *pretrained
