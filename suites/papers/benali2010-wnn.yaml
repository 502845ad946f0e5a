name: benali2010-wnn
description: >-
  Benali, Bereksi Reguig and Hadj Slimane 2010: a wavelet network on five timing features and five
  classes. The paper splits each class's beats in half at random.
data: mitdb
records: [109, 111, 118, 119, 124, 200, 209, 212, 214, 221, 231, 232, 233]
classes: {normal: [N], PVC: [V], LBBB: [L], RBBB: [R], APC: [A]}
rank_by: accuracy
repeats: 3
select:
  by_class:  # Table 1
    normal: [119, 200, 209, 212, 221]
    PVC: [119, 200, 214, 221, 233]
    LBBB: [109, 111, 214]
    RBBB: [118, 124, 212, 231, 232]
    APC: [118, 200, 209, 232]

conditions:
  paper: {split: random-beats, allow_shared_patients: true}
  unseen: {split: {patient-folds: {folds: 4}}}

notes:
  - The measures of QRS duration and R amplitude were chosen after seeing these scores.

entries:
  - name: wnn-{wavelet}  # Table 3
    guided: true
    features: &five [{timing: {delineator: pan-tompkins, from_baseline: true}}]
    classifier: wnn
    grid:
      wavelet: [morlet, mexican-hat, gaussian, meyer]
  - name: wnn-morlet-{hidden}-units  # Table 4, which stops at 20; wnn-morlet has 10
    guided: true
    features: *five
    classifier: wnn
    grid:
      hidden: [5, 8, 15, 20, 40]
  - name: wnn-morlet-so-chan-qrs
    features: [timing]
    classifier: wnn

  # Not the paper's: how much its five features hold, and another measure of QRS duration.
  - name: extra-trees
    guided: true
    features: *five
    classifier: extra-trees
  - name: wnn-morlet-house-qrs
    features: [{timing: {delineator: house}}]
    classifier: wnn

claims:
  - {entry: wnn-morlet, condition: paper, metric: accuracy, value: 0.9878, source: Table 6}
  - {entry: wnn-morlet, condition: paper, metric: normal_se, value: 0.9923, source: Table 6}
  - {entry: wnn-morlet, condition: paper, metric: pvc_se, value: 0.9905, source: Table 6}
  - {entry: wnn-morlet, condition: paper, metric: rbbb_se, value: 0.9843, source: Table 6}
  - {entry: wnn-morlet, condition: paper, metric: lbbb_se, value: 0.9851, source: Table 6}
  - {entry: wnn-morlet, condition: paper, metric: apc_se, value: 0.9851, source: Table 6}

# What the paper leaves unclear, and the reading here. † was picked by these scores.
# - QRS duration has no method: † The `pan-tompkins` delineator, as in the first author's paper of
#   2009. `wnn-morlet-so-chan-qrs` has that of the ANFIS paper of 2010, and the amplitude from zero.
# - What the R amplitude counts from: † The baseline around the beat.
# - "14 records": The 13 that Table 1 lists.
# - One output in equation 7, five classes: One output per class on the same ten units; the highest
#   wins.
# - The initial scale 0.2(α + β): 0.2(β − α), since it is meant to span the interval;
#   `initial_scale: sum` is as printed. α and β bound each unit's weighted sum.
# - No scaling, learning rate or stopping rule: Inputs are standardised, and the same squared error
#   is minimised by L-BFGS until it stops falling. `optimizer: gradient-descent` is the paper's
#   rule.
# - Why inputs are centred: Without it some seeds fail to converge. DS2 showed the fault, so this
#   choice is guided; only DS1's training error settled it.
# - The "Gaussian" wavelet: The Gaussian's first derivative.
# - A 50 Hz notch, on recordings with 60 Hz mains: Both.
#
# The gap is the size of the network. The five features do hold the claimed accuracy: a forest on
# them (`extra-trees`) reaches it. The paper's ten units do not, and accuracy is still rising at
# forty, although the paper finds ten best. On unseen patients atrial beats are all but lost and
# bundle branch blocks are often missed: three records supply all the left blocks, so a random split
# lets width and height identify the person.
# The paper ranks the wavelets by an error that it does not define: Morlet 0.094, Meyer 0.131,
# Mexican hat 0.136, Gaussian 0.210. Here they lie within two points of each other, with Morlet
# last.
