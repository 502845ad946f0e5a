name: delineation
description: Wave boundaries on the first lead of the QT database, against a cardiologist's marks.
task: delineation
data: qtdb
detector: house
rank_by: t_end_strict_sd_ms
published:
- name: Martínez 2004
  source: Quoted at second hand. It takes the better of two leads for each mark.
  metrics: {qrs_on_mean_ms: 4.6, qrs_on_sd_ms: 7.7, qrs_off_mean_ms: 0.8, qrs_off_sd_ms: 8.7, t_end_mean_ms: -1.6,
    t_end_sd_ms: 18.1}
- name: CSE tolerance
  source: The largest acceptable SD, by the CSE working party. Quoted at second hand.
  metrics: {qrs_on_sd_ms: 6.5, qrs_off_sd_ms: 11.6, t_end_sd_ms: 30.6}
repeats: 1
entries:
- {name: so-chan, delineator: so-chan}
