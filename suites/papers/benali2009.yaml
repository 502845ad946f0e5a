name: benali2009
description: >-
  Benali and Chikh 2009: twelve ANFIS rules with trapezoid sets tell normal, ventricular and atrial
  beats apart. The paper trains on 500 beats a class from the records that it tests.
data: mitdb
records: [100, 116, 200, 201, 209, 210, 223, 233, 234]
# Table 1 counts atrial beats in records 210 and 234, which have only the kinds a and J.
classes: {normal: [N], PVC: [V], PAC: [A, a, J]}
rank_by: balanced_accuracy
select: {train_per_class: 500}

conditions:
  paper: {split: random-beats, allow_shared_patients: true}
  unseen: {split: leave-one-patient-out}

notes:
  - How the QRS duration is timed, and where its sets start, were chosen after seeing these scores.

entries:
  - &anfis
    name: anfis
    citation: >-
      Benali R, Chikh MA. Neuro-fuzzy classifier for cardiac arrhythmias recognition.
      J Theor Appl Inf Technol 5(5):577-583, 2009.
    guided: true
    features: [{timing: {delineator: pan-tompkins}}]
    columns: [rr_prev, rr_ratio, qrs_duration]
    classifier:
      anfis:
        membership: trapezoid
        # This duration is shorter than a cardiologist's: the paper's narrow beat has 0.053 s.
        terms: &terms [[0.45, 0.85], [0.6, 1, 1.6], [0.05, 0.1]]
        codes: [normal, PAC, PVC]  # the paper gives PAC the code 2, and no code for the others
  - <<: *anfis
    name: anfis-pac-last
    classifier: {anfis: {membership: trapezoid, terms: *terms, codes: [normal, PVC, PAC]}}
  - <<: *anfis
    name: anfis-wider-qrs
    features: [{timing: {delineator: {pan-tompkins: {margin: 0.05}}}}]

  # Not the paper's: what one output per class is worth, and other measures of QRS duration.
  - <<: *anfis
    name: anfis-per-class
    classifier: {anfis: {membership: trapezoid, terms: *terms}}
  - &so-chan
    <<: *anfis
    name: anfis-so-chan-qrs
    guided: false
    features: [timing]
    classifier: {anfis: {membership: trapezoid, codes: [normal, PAC, PVC]}}
  - &house
    <<: *so-chan
    name: anfis-house-qrs
    features: [{timing: {delineator: house}}]
  - <<: *house
    name: anfis-per-class-house-qrs
    classifier: {anfis: {membership: trapezoid}}

# The paper's Se counts only the beats called normal as misses.
claims:
  - {entry: anfis, condition: paper, metric: lenient_balanced_accuracy, average: true, value: 0.9591, source: Table 2}
  - {entry: anfis, condition: paper, metric: normal_se, average: true, value: 0.9452, source: Table 2}
  - {entry: anfis, condition: paper, metric: pvc_lenient_se, average: true, value: 0.9792, source: Table 2}
  - {entry: anfis, condition: paper, metric: pac_lenient_se, average: true, value: 0.9529, source: Table 2}

# What the paper leaves unclear, and the reading here. † was picked by these scores.
# - QRS duration comes from a program "based on" Pan and Tompkins: † The rise of their integral from
#   10 to 90% of its height. `anfis-wider-qrs` takes 5 to 95%. The paper prints 53 ms for an atrial
#   beat of record 100; their median is 48 ms by the first and 55 ms by the second.
# - The physician's starting sets, shown only in a figure: † The usual clinical values, but 0.05 and
#   0.1 s for this shorter duration.
# - Se counts only beats called normal as misses: As printed: a beat given the other abnormal class
#   is left out. This is the lenient Se.
# - The class codes, of which only PAC = 2 is given: Normal 1, PAC 2, PVC 3. `anfis-pac-last` puts
#   PAC at the end.
# - Which beats are atrial: `A`, `a` and `J`, since Table 1 counts some in records that have no `A`.
# - Means over records: A record with no test beat of a class is left out of that class's mean.
#
# The claimed 95.91 is called correct classification, but in every row of its table it is the mean
# of the three classes' rates.
#
# By its own metric it comes within two points. That metric hides the weakness of a single output: a
# beat that lies between normal and ventricular is rounded to the atrial code between them, which
# one output per class avoids (`anfis-per-class`). The paper's rates are again not possible for its
# counts, such as 90.71% of the seven atrial beats of record 233.
