name: detectors
description: QRS detection on all 48 records of MIT-BIH, first lead, whole records.
task: detection
data: mitdb
rank_by: qrs_f1
notes:
  - The constants of house, and those that the other guided methods' papers leave open, were chosen
    on DS1, which is 22 of these records.

entries:
  - {name: house, detector: house}

  - {name: pan-tompkins, detector: pan-tompkins}
  - {name: window-max, detector: window-max}
  - {name: hadj-slimane, detector: hadj-slimane}
  - {name: hadj-slimane-running, detector: {hadj-slimane: {threshold: running}}}
  - {name: so-chan, detector: so-chan}
  - {name: dib-wavelet, detector: dib-wavelet}

  # Other libraries. The last two need the `peers` extra.
  - {name: xqrs, detector: xqrs}
  - {name: sleepecg, detector: sleepecg}
  - {name: neurokit2, detector: neurokit2}

published:
  - {name: Pan and Tompkins 1985, metrics: {qrs_f1: 0.9966}, source: quoted at second hand}
  - {name: Martínez 2004, metrics: {qrs_f1: 0.9983}, source: quoted at second hand}
  - {name: Zahid 2022, metrics: {qrs_f1: 0.9983}, source: quoted at second hand}

# How the papers' detectors were read.
# Each runs at its paper's rate: 200 Hz for pan-tompkins, and 360 Hz for the rest. A running peak is
# the median of the maxima of five neighbouring two-second blocks. Two beats are at least 200 ms
# apart. A value that a paper leaves open was chosen for the best F1 on DS1.
#
# pan-tompkins:
# Pan and Tompkins 1985: the integer band-pass filter, derivative, squaring and 150 ms integration,
# with thresholds on both the integrated and the filtered signal, halved while the rhythm is
# irregular. It searches back at 166% of the regular RR average, and rejects as a T wave a peak
# within 360 ms of a beat and under half as steep. The rules are the commonly published ones, and
# were not checked against the original article.
# - Learning starts the signal level at a third of the first two seconds' maximum, and the noise
#   level at half their mean.
# - The R peak is the largest deflection of the filtered signal in the integration window.
# - One rule is added. After 8 s without a beat, the thresholds are learned again from the last beat
#   on; otherwise a drop in gain would silence it for good. In a true asystole longer than that, it
#   therefore reports P waves or noise.
#
# window-max:
# Lin 2008. From a maximum of the absolute signal it looks ahead one window for a larger one, and
# takes the maximum as an R peak if there is none.
# - The baseline correction is not specified. It is the 200 and 600 ms median filter of `arena.dsp`.
# - With no threshold, it cannot cope with fast or slow rhythms. Of two beats within one window it
#   keeps the larger, and an interval longer than two windows gains a false beat. `floor` cures the
#   second fault and allows a shorter window, which then admits tall T waves.
#
# hadj-slimane:
# Equations 1 to 6 of Benali's wavelet network paper, after its 0.05 to 100 Hz filter and 50 Hz
# notch.
# - The paper announces five steps and lists four. The fifth is taken to be the threshold Tq.
# - Ts is said to come from y3, which Ts itself defines. It is taken from y2, which has the same
#   peak.
# - The integration window, "the widest possible QRS", is 150 ms.
# - Equation 6 gives a stretch of signal. Each deflection from the baseline in it is a beat, unless
#   a larger one lies within 200 ms. With `one_per_stretch` only its largest is, so a burst of noise
#   gives one false beat in place of many, and true beats that the burst joins are lost.
# - The first two seconds fix both thresholds, so it cannot cope with an artefact there or with a
#   change of gain. `threshold: running` uses the running peak instead, and copes with both.
# - The product of three second differences favours sharp corners. In either mode it misses smooth
#   ventricular beats and takes muscle noise for beats.
#
# so-chan:
# Equations 1 to 5 of Benali's ANFIS paper, after the same filter and notch.
# - `maxi` starts at the steepest slope of the first two seconds.
# - The R peak is the maximum within 100 ms of the onset.
# - The rule looks for a rise, so a lead whose beats mostly point down is turned over first. A
#   single beat of the other polarity is found on its upstroke, and marked late.
# - Equation 4 moves a threshold for slopes towards a height. Where R waves are small, noise passes
#   it.
# - It cannot cope with a sudden change of gain. `maxi` changes only at a beat, so after a large
#   drop it finds no more; after a large rise it follows P and T waves, whose heights keep `maxi`
#   low.
#
# dib-wavelet:
# Dib et al. The db4 details 3 to 6 are added and squared. At 360 Hz they span about 3 to 45 Hz, and
# resampling keeps that band at every rate.
# - The "adaptive threshold" is not defined. It is a fraction of the running peak.
# - It has no rule against tall P or T waves, and takes a few seconds to follow a change of gain.
#
# The peers run with their libraries' defaults.
# - xqrs needs millivolts or larger numbers, and is resampled into 128 to 500 Hz, outside which it
#   fails.
# - sleepecg and neurokit2 mark a neighbouring wave of the complex on an inverted lead.
