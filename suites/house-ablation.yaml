name: house-ablation
description: The house entry with one part taken away at a time, trained on DS1 and tested on svdb.
notes: Every entry but no-simulation also trains on simulated patients. All test records are real.
task: beats
data: [mitdb, svdb]
classes: aami5
split: {train: ds1, test: svdb}
rank_by: f1_sv
repeats: 3
guided: [house, no-simulation, one-network, no-smoothing, one-lead, no-run, no-kin, no-p-wave]

entries:
  - name: house
    features: [house]
    classifier: house

  - name: no-simulation
    features: [house]
    classifier: {house: {simulated_patients: 0}}

  - name: one-network
    features: [house]
    classifier: {house: {networks: 1}}

  - name: no-smoothing
    features: [house]
    classifier: {house: {smooth: false}}

  - name: one-lead
    features: [{house: {second_lead: false}}]
    classifier: house

  - name: no-run
    features: [house]
    classifier: house
    columns:
      [qrs_off, qrs_off_before, qrs_off_after, qrs_excess_least, qrs_turned, qrs_taller,
       qrs_resized, qrs_width, qrs_wider, qrs_blunt, qrs_blunter, qrs_steeper, qrs_noise,
       qrs_unrepeated, t_off, t_excess, t_like, t_taller, t_concord, kin_apart, kin_share, kin_off,
       kin_wider, kin_t_excess, kin_early, kin_pause, kin_rr_spread, kin_in_runs, kin_p_missing,
       kin_p_lost, kin_way_share, kin_way_further, kin_way_early, rr, rr_usual, rr_near, rr_block,
       rr_slow, rr_slowest, rr_step, rr_step_after, rr_after, rr_surprise, rr_surprise_after,
       rr_others_same, rr_others_longer, rr_others_shorter, rr_others_doubled, rr_with_previous,
       rr_odd_before, rr_odd_share, rr_jitter, rr_jitter_least, rr_jitter_long, rr_slow_spread,
       rr_alternation, rr_bigeminy_misfit, rr_patternless, p_like, p_less_like, p_slope_like,
       p_excess, p_taller, p_peers_like, p_peers_excess, p_slower_evidence, p_slower_unlike,
       p_slower_slope_unlike, p_clarity, p_steady, p_sinus_near, p_sinus_far]

  - name: no-kin
    features: [house]
    classifier: house
    columns:
      [qrs_off, qrs_off_before, qrs_off_after, qrs_excess_least, qrs_turned, qrs_taller,
       qrs_resized, qrs_width, qrs_wider, qrs_blunt, qrs_blunter, qrs_steeper, qrs_noise,
       qrs_unrepeated, t_off, t_excess, t_like, t_taller, t_concord, rr, rr_usual, rr_near,
       rr_block, rr_slow, rr_slowest, rr_step, rr_step_after, rr_after, rr_surprise,
       rr_surprise_after, rr_others_same, rr_others_longer, rr_others_shorter, rr_others_doubled,
       rr_with_previous, rr_odd_before, rr_odd_share, rr_jitter, rr_jitter_least, rr_jitter_long,
       rr_slow_spread, rr_alternation, rr_bigeminy_misfit, rr_patternless, run_onset, run_offset,
       run_edges, run_since, run_until, run_episode_onset, run_episode_offset, run_episode_setting,
       run_episode_jitter, p_like, p_less_like, p_slope_like, p_excess, p_taller, p_peers_like,
       p_peers_excess, p_slower_evidence, p_slower_unlike, p_slower_slope_unlike, p_clarity,
       p_steady, p_sinus_near, p_sinus_far]

  - name: no-p-wave
    features: [house]
    classifier: house
    columns:
      [qrs_off, qrs_off_before, qrs_off_after, qrs_excess_least, qrs_turned, qrs_taller,
       qrs_resized, qrs_width, qrs_wider, qrs_blunt, qrs_blunter, qrs_steeper, qrs_noise,
       qrs_unrepeated, t_off, t_excess, t_like, t_taller, t_concord, kin_apart, kin_share, kin_off,
       kin_wider, kin_t_excess, kin_early, kin_pause, kin_rr_spread, kin_in_runs, kin_p_missing,
       kin_p_lost, kin_way_share, kin_way_further, kin_way_early, rr, rr_usual, rr_near, rr_block,
       rr_slow, rr_slowest, rr_step, rr_step_after, rr_after, rr_surprise, rr_surprise_after,
       rr_others_same, rr_others_longer, rr_others_shorter, rr_others_doubled, rr_with_previous,
       rr_odd_before, rr_odd_share, rr_jitter, rr_jitter_least, rr_jitter_long, rr_slow_spread,
       rr_alternation, rr_bigeminy_misfit, rr_patternless, run_onset, run_offset, run_edges,
       run_since, run_until, run_episode_onset, run_episode_offset, run_episode_setting,
       run_episode_jitter]
