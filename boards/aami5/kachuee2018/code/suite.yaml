name: aami5
description: Five AAMI beat classes at the annotated positions, trained on DS1 and tested on DS2.
task: beats
data: mitdb
classes: aami5
split: ds1-ds2
rank_by: f1_sv
notes:
- DS2's 22 patients tell few methods apart. For a ranking, run aami5-wide.
published:
- name: de Chazal 2004
  metrics: {f1_sv: 0.654, s_se: 0.759, s_ppv: 0.385, v_se: 0.777, v_ppv: 0.819}
  source: quoted at second hand
- name: Mondéjar-Guerra 2019
  metrics: {f1_sv: 0.775, s_se: 0.781, s_ppv: 0.497, v_se: 0.947, v_ppv: 0.939}
  source: quoted at second hand
- name: Wang 2021
  metrics: {f1_sv: 0.879, s_se: 0.746, s_ppv: 0.895, v_se: 0.957, v_ppv: 0.933}
  source: quoted at second hand
- name: Farag 2023
  metrics: {f1_sv: 0.887, s_se: 0.816, s_ppv: 0.827, v_se: 0.95, v_ppv: 0.956}
  source: quoted at second hand
- name: Zahid 2023
  metrics: {f1_sv: 0.889, s_se: 0.834, s_ppv: 0.835, v_se: 0.914, v_ppv: 0.974}
  source: quoted at second hand from the authors’ repository
- name: Teijeiro 2018
  metrics: {f1_sv: 0.906, s_se: 0.872, s_ppv: 0.84, v_se: 0.946, v_ppv: 0.968}
  source: quoted at second hand
repeats: 3
entries:
- name: kachuee2018
  features: [kachuee2018]
  classifier: kachuee2018
  training: {epochs: 15, batch_size: 256, class_weight: sqrt}
  notes: It is rebuilt at second hand, and its epochs, batch size and class weights are guesses.
