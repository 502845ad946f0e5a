name: dib
description: >-
  Dib, Benali, Hadj Slimane and Bereksi Reguig: QRS detection by db4 wavelet details. The paper
  scores 5,100 beats and does not say which, so this scores all of MIT-BIH.
task: detection
data: mitdb

entries:
  - name: dib-wavelet
    detector: dib-wavelet

claims:
  - {entry: dib-wavelet, metric: qrs_se, value: 0.9935, source: Table 1}
  - {entry: dib-wavelet, metric: qrs_ppv, value: 0.9905, source: Table 1}

# The paper does not define its threshold, and ours was chosen on DS1, so the agreement is partly
# our doing. Its text once gives 99.18 for the sensitivity, which is another method's figure in its
# table.
