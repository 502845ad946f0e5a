extends: ptbxl-super.yaml
name: ptbxl-resnet
description: The benchmark's resnet1d_wang, rebuilt, on the 5 diagnostic superclasses of PTB-XL.

entries:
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
      device: auto
