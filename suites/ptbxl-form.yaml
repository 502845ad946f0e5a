extends: ptbxl-all.yaml
name: ptbxl-form
description: The 19 statements of form of PTB-XL from twelve leads at 100 Hz, on the authors' folds.
multilabel: {labels: form}

entries:
  - {from: ptbxl-all, only: [prevalence, random-encoder, lattice-mamdani, pca-mamdani, house]}

published:
  - name: xresnet1d101
    metrics: {macro_auroc: 0.896}
    source: &benchmark Strodthoff et al. 2021, on version 1.0.1
  - name: inception1d
    metrics: {macro_auroc: 0.899}
    source: *benchmark
  - name: resnet1d_wang
    metrics: {macro_auroc: 0.880}
    source: *benchmark
  - name: Wavelet features
    metrics: {macro_auroc: 0.757}
    source: *benchmark
  - name: S4
    metrics: {macro_auroc: 0.919}
    source: Benchmarking ECG FMs, arXiv 2509.25095; not pretrained, and with unlabelled records kept
  - name: ECG-CPC
    metrics: {macro_auroc: 0.934}
    source: &pretrained Benchmarking ECG FMs, arXiv 2509.25095; pretrained, and with unlabelled records kept
  - name: ECGFounder
    metrics: {macro_auroc: 0.875}
    source: *pretrained
