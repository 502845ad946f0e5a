extends: ptbxl-all.yaml
name: ptbxl-xresnet
description: The benchmark's xresnet1d101, rebuilt, on all 71 statements of PTB-XL.

entries:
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
      device: auto
