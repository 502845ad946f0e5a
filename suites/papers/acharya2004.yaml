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

# What the paper leaves unclear, and the reading here.
# - No segment length: One minute. A Lyapunov exponent from so few beats is rough, and longer
#   segments may favour the paper.
# - Entropy is said to lie in 0 to 1, and is tabled up to 1.63: It is divided by the log of the
#   number of frequencies.
# - No embedding for the exponent: Dimension 3, delay 1, and the slope over 4 beats.
# - Section 5 once names other inputs: Those of Table 1, none of which is the heart rate itself.
# - No layer sizes: Ten units in each. Our classes are unequal, so the network weights them.
# - δ is both the inverse of the largest distance and 1/√n: 1/√n, as in the algorithm. It changes no
#   answer.
# - Many training rows tie in the closure: The one at which the path arrives.
