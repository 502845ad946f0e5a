extends: rhythms
name: acharya2004
description: Acharya's eight rhythm classes on simulated patients. For real ones, see rhythms.
data: simulated-acharya
segments:
  seconds: 60
  classes:
    lbbb: {rhythm: LBBB}
    normal: {rhythm: N}
    pvc: {rhythm: PVC}
    af: {rhythm: AFIB}
    vf: {rhythm: VF}
    heart-block: {rhythm: CHB}
    cardiomyopathy: {rhythm: CM}
    sick-sinus: {rhythm: SSS}
notes:
  - This tries the methods on textbook signs. It neither reproduces nor refutes the paper's claim.
  - Simulated bundle branch block has a normal rhythm, so beat times cannot tell it from normal.
