name: ptbxl-super
task: multilabel
data: ptb-xl
split: {train: ptb-xl/train, valid: ptb-xl/valid, test: ptb-xl/test}
rank_by: macro_auroc
detector: house
description: The 5 diagnostic superclasses of PTB-XL from twelve leads at 100 Hz, on the authors' folds.
published:
- name: xresnet1d101
  metrics: {macro_auroc: 0.928}
  source: Strodthoff et al. 2021, on version 1.0.1
- name: inception1d
  metrics: {macro_auroc: 0.921}
  source: Strodthoff et al. 2021, on version 1.0.1
- name: resnet1d_wang
  metrics: {macro_auroc: 0.93}
  source: Strodthoff et al. 2021, on version 1.0.1
- name: Wavelet features
  metrics: {macro_auroc: 0.874}
  source: Strodthoff et al. 2021, on version 1.0.1
- name: S4
  metrics: {macro_auroc: 0.932}
  source: Benchmarking ECG FMs, arXiv 2509.25095; not pretrained, and with unlabelled records kept
- name: ECG-CPC
  metrics: {macro_auroc: 0.934}
  source: Benchmarking ECG FMs, arXiv 2509.25095; pretrained, and with unlabelled records kept
- name: ECGFounder
  metrics: {macro_auroc: 0.935}
  source: Benchmarking ECG FMs, arXiv 2509.25095; pretrained, and with unlabelled records kept
multilabel: {labels: super}
repeats: 3
entries:
- name: resnet1d_wang
  features: [signal]
  classifier: resnet1d_wang
  training: {epochs: 50, batch_size: 128, optimizer: adamw, learning_rate: 0.01, weight_decay: 0.01, beta2: 0.99,
    schedule: one-cycle, crop: 2.5, join: max, mixed_precision: true, device: auto}
