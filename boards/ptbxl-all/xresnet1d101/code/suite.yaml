name: ptbxl-all
description: All 71 statements of PTB-XL from twelve leads at 100 Hz, on the authors' folds.
task: multilabel
data: ptb-xl
split: {train: ptb-xl/train, valid: ptb-xl/valid, test: ptb-xl/test}
rank_by: macro_auroc
detector: house
published:
- name: xresnet1d101
  metrics: {macro_auroc: 0.925}
  source: Strodthoff et al. 2021, on version 1.0.1
- name: inception1d
  metrics: {macro_auroc: 0.925}
  source: Strodthoff et al. 2021, on version 1.0.1
- name: resnet1d_wang
  metrics: {macro_auroc: 0.919}
  source: Strodthoff et al. 2021, on version 1.0.1
- name: Wavelet features
  metrics: {macro_auroc: 0.849}
  source: Strodthoff et al. 2021, on version 1.0.1
- name: S4
  metrics: {macro_auroc: 0.941}
  source: Benchmarking ECG FMs, arXiv 2509.25095; not pretrained, and with unlabelled records kept
- name: ECG-CPC
  metrics: {macro_auroc: 0.949}
  source: Benchmarking ECG FMs, arXiv 2509.25095; pretrained, and with unlabelled records kept
- name: ECGFounder
  metrics: {macro_auroc: 0.934}
  source: Benchmarking ECG FMs, arXiv 2509.25095; pretrained, and with unlabelled records kept
multilabel: {labels: all}
repeats: 3
entries:
- name: xresnet1d101
  features: [signal]
  classifier: xresnet1d101
  training: {epochs: 50, batch_size: 128, optimizer: adamw, learning_rate: 0.01, weight_decay: 0.01, beta2: 0.99,
    schedule: one-cycle, crop: 2.5, join: max, mixed_precision: true, device: auto}
