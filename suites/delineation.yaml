name: delineation
description: Wave boundaries on the first lead of the QT database, against a cardiologist's marks.
task: delineation
data: qtdb
detector: house
rank_by: t_end_strict_sd_ms
entries:
  - name: house
    delineator: house
    learn_from: [qtdb, ludb]
  - name: house-rules
    delineator: house
  - name: so-chan
    delineator: so-chan
  - name: so-chan-literal
    delineator: {so-chan: {level: 0, low_pass_hz: 100}}
  - name: dib
    delineator: dib
  - name: neurokit2
    delineator: neurokit2
published:
  - name: Martínez 2004
    source: Quoted at second hand. It takes the better of two leads for each mark.
    metrics:
      qrs_on_mean_ms: 4.6
      qrs_on_sd_ms: 7.7
      qrs_off_mean_ms: 0.8
      qrs_off_sd_ms: 8.7
      t_end_mean_ms: -1.6
      t_end_sd_ms: 18.1
  - name: CSE tolerance
    source: The largest acceptable SD, by the CSE working party. Quoted at second hand.
    metrics: {qrs_on_sd_ms: 6.5, qrs_off_sd_ms: 11.6, t_end_sd_ms: 30.6}

# How the papers' delineators were read.
# `so-chan` and `dib` turn a beat over if its main wave points down, and by default take "the
# adaptive threshold" as half the steepest slope of the beat's own upstroke. A point off the signal
# or in a gap is NaN.
#
# so-chan:
# Gives `qrs_on`, `q`, `s` and `qrs_off`, and by default the QRS duration of the `timing` features.
# - Q: The foot of the rise on which two successive slopes exceed the threshold. With a
#   `thresh_param`, the first of two slopes above the detector's own threshold (equations 2 to 5),
#   or of the steepest two if none is.
# - Q onset: The least change of slope (equation 6) in the 30 ms before Q.
# - S: The first minimum after the first zero crossing, within 140 ms of R. Without a crossing, the
#   first after the steepest fall.
# - J: The end of the first rise within 80 ms of S (equation 7), or else S.
# Its defaults depart from the paper. Read literally, equation 7 stops at any ripple of noise, or
# runs on up a sloping ST segment. So the signal is limited to 0.5 to 30 Hz (`low_pass_hz`), and a
# slope under 0.06 of the steepest counts as zero (`level`). The literal rule is `{so-chan: {level:
# 0, low_pass_hz: 100}}`, which keeps only the 0.5 Hz high-pass; the `delineation` suite runs both.
# Either way it follows one main wave, so it cuts a notched complex short and can run on into the T
# wave of a ventricular beat.
#
# pan-tompkins:
# Gives `qrs_on` and `qrs_off` from the detector's moving-window integral, whose rising edge lasts
# as long as the complex (Tompkins, *Biomedical Digital Signal Processing*, figure 12.24).
# - The edge runs from the integral's lowest value in the 150 ms before R to its highest in the 150
#   ms after. It is timed from `margin` of that height, by default 0.1, to 1 − `margin`.
# - Both points lie well inside the true complex. Use it to tell wide beats from narrow ones, and
#   not for a clinical QRS duration.
#
# dib:
# Gives `q`, `s` and `t_end`, on the signal limited to 0.5 to 45 Hz. It has no parameters.
# - The paper bounds the complex by Q and S, so they are also reported as `qrs_on` and `qrs_off`.
#   Both lie inside the true complex.
# - Q is the first of two successive slopes above the threshold. S is the minimum within 80 ms of R.
# - The complex is replaced by a straight line, from 30 ms before Q to 30 ms after S.
# - The surface indicator has a window of 128 ms. Its maximum is sought from 200 ms after R until
#   600 ms or 70% of the RR interval, whichever is earlier.
# - The indicator suits an upright T wave. Where the largest deflection in that span points down,
#   its mirror image is used. A biphasic wave can therefore end after its first half.
