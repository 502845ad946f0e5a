extends: ptbxl-all.yaml
name: ptbxl-to-chapman
description: Trained on PTB-XL, and tested at other hospitals on the eight labels that both databases use.
data: [ptb-xl, ecg-arrhythmia]
split: {train: ptb-xl/train, valid: ptb-xl/valid, test: ecg-arrhythmia}
multilabel:
  labels:  # PTB-XL's statements, then SNOMED CT codes
    AF: [AFIB, AFLT, 164889003, 164890007]
    SBRAD: [SBRAD, 426177001]
    STACH: [STACH, 427084000]
    PAC: [PAC, 284470004]
    PVC: [PVC, 17338001, 427172004]
    1AVB: [1AVB, 270492004]
    CRBBB: [CRBBB, 59118001, 713427006]
    CLBBB: [CLBBB, 164909002, 733534002]
notes:
  - The two databases' codes are paired by their names, and the hospitals may draw a line elsewhere, as for sinus bradycardia.
  - AF is atrial fibrillation or flutter, since Ningbo's records are reported to code both as flutter.

entries:
  - {from: ptbxl-all, only: [prevalence, random-encoder, lattice-mamdani, pca-mamdani, house]}
