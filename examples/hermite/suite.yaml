extends: aami5
entries:
  - name: hermite-{order}
    features: [hermite, timing]
    classifier: lda
    grid:
      features.hermite.order: [3, 6]
