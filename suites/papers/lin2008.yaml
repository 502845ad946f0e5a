name: lin2008
description: >-
  Lin 2008: grey relational analysis of QRS spectra, with 50 templates, on the first 100 beats of
  six records. Under the paper's protocol those records also supply templates.
data: mitdb
classes: {Nor: [N], VEB: [V], SEB: [A], BBEB: [L, R], UB: [/, Q], FB: [F, f]}
rank_by: accuracy
select: {test_per_record: 100}
repeats: 5

split:
  train: [103, 107, 109, 111, 118, 119, 124, 200, 202, 208, 209, 212, 214, 217, 221, 231, 232, 233]
  test: [119, 221, 109, 208, 214, 217]
conditions:
  paper: {allow_shared_patients: true}
  # Hum of an amplitude 5 to 6 times below the R wave's.
  paper-hum: {allow_shared_patients: true, noise: {kind: 60hz, snr_db: 9}}
  unseen:
    split:
      train: [103, 107, 111, 118, 124, 200, 202, 209, 212, 231, 232, 233]
      test: [119, 221, 109, 208, 214, 217]

notes:
  - The scale of the spectra and their first bin were chosen after seeing these scores.

entries:
  # One scale for all spectra, as the values printed in section 5.1 need.
  - name: gra
    guided: true
    features: &spectrum [{fft: {normalize: false}}]
    classifier: &fifty {gra: {templates: {Nor: 8, VEB: 13, SEB: 2, BBEB: 15, UB: 6, FB: 6}}}
  # Those values also start at the mean, which section 4.1 leaves out.
  - name: gra-common-scale
    guided: true
    features: [{fft: {first: 0, normalize: false}}]
    classifier: *fifty
  # Equation 2: each spectrum over its own maximum.
  - name: gra-own-scale
    features: [fft]
    classifier: *fifty
  - name: gra-hertz
    guided: true
    features: [{fft: {hertz: true, normalize: false}}]
    classifier: *fifty
  # Not the paper's, which has 50 templates.
  - name: gra-every-beat
    guided: true
    features: *spectrum
    classifier: gra

claims:
  - {entry: gra, condition: paper, metric: accuracy, value: 0.9483, source: the mean of Tables 2 and 3}
  - {entry: gra, condition: paper, record: 119, metric: accuracy, value: 0.98, source: Table 2}
  - {entry: gra, condition: paper, record: 221, metric: accuracy, value: 0.98, source: Table 2}
  - {entry: gra, condition: paper, record: 109, metric: accuracy, value: 0.98, source: Table 3}
  - {entry: gra, condition: paper, record: 208, metric: accuracy, value: 0.85, source: Table 3}
  - {entry: gra, condition: paper, record: 214, metric: accuracy, value: 0.97, source: Table 3}
  - {entry: gra, condition: paper, record: 217, metric: accuracy, value: 0.93, source: Table 3}
  - {entry: gra, condition: paper-hum, record: 119, metric: accuracy, value: 0.98, source: Table 2}
  - {entry: gra, condition: paper-hum, record: 221, metric: accuracy, value: 0.98, source: Table 2}
  - {entry: gra, condition: paper-hum, record: 109, metric: accuracy, value: 0.98, source: Table 3}
  - {entry: gra, condition: paper-hum, record: 208, metric: accuracy, value: 0.85, source: Table 3}
  - {entry: gra, condition: paper-hum, record: 214, metric: accuracy, value: 0.97, source: Table 3}
  - {entry: gra, condition: paper-hum, record: 217, metric: accuracy, value: 0.93, source: Table 3}

# What the paper leaves unclear, and the reading here. † was picked by these scores.
# - Which 100 beats: The first 100 of each record, whose class counts equal those of Tables 2 and 3
#   in all six. They are never among the templates.
# - "1 to 12 Hz" from a 100-point transform, whose bins are 3.6 Hz apart: Bins 1 to 12. `gra-hertz`
#   pads the window to get true hertz.
# - Equation 2 scales each spectrum by its own maximum, but the values of section 5.1 share one
#   scale: † One scale. `gra-own-scale` is equation 2.
# - Those values start at the mean, which section 4.1 leaves out: † Left out. `gra-common-scale`
#   starts at the mean.
# - Templates are both "selected" and "averaged": k-means centres: 8, 13, 2, 15, 6 and 6 for the
#   classes in the paper's order. `gra-every-beat` keeps every training beat.
# - The spread in equation 7: Taken for each test beat. Neither it nor ξ can change an answer, which
#   is the nearest template's class.
# - Hum of 50 or 60 Hz, "5–6 times less than the R-peak": 60 Hz at a signal-to-noise ratio of 9 dB,
#   on test records only.
#
# The scale of the spectra decides. Equation 2 divides each by its own maximum (`gra-own-scale`).
# The paper's own numbers did not come from that: section 5.1 gives 0.16 to 0.23 for the second
# component of record 119's normal beats, where equation 2 gives at least 0.67. They fit spectra on
# one scale, with which `gra` comes within two points of the claim. The paper selected its templates
# by unstated means; ours are found by clustering.
