extends: aami5.yaml
name: aami5-wide
description: The aami5 entries, trained on DS1 and tested on DS2, svdb and the other people of qtdb.
data: [mitdb, svdb, {name: qtdb, annotator: atr}]
split: {train: ds1-without-201, test: [ds2, svdb, qtdb/independent]}
notes:
  - Outside mitdb few records have lead II, so their first lead is used.

# The records that were at hand while house was designed.
guided:
  house: [
    ds1, mitdb/219, mitdb/232,
    svdb/800, svdb/802, svdb/804, svdb/806, svdb/808, svdb/810, svdb/812,
    svdb/821, svdb/823, svdb/825, svdb/827, svdb/829, svdb/841, svdb/843, svdb/845, svdb/847,
    svdb/849, svdb/851, svdb/853, svdb/855, svdb/857, svdb/859, svdb/861, svdb/863, svdb/865,
    svdb/867, svdb/869, svdb/871, svdb/873, svdb/875, svdb/877, svdb/879, svdb/881, svdb/883,
    svdb/885, svdb/887, svdb/889, svdb/891, svdb/893, qtdb/sel14046, qtdb/sel14172, qtdb/sel16265,
    qtdb/sel16273, qtdb/sel16483, qtdb/sel16539, qtdb/sel16773, qtdb/sel16795, qtdb/sel17453,
    qtdb/sel302, qtdb/sel307, qtdb/sel310, qtdb/sele0104, qtdb/sele0107, qtdb/sele0111,
    qtdb/sele0114, qtdb/sele0121, qtdb/sele0124, qtdb/sele0129, qtdb/sele0136, qtdb/sele0170,
    qtdb/sele0210, qtdb/sele0303, qtdb/sele0406, qtdb/sele0411, qtdb/sele0603, qtdb/sele0606,
    qtdb/sele0609, qtdb/sele0704
  ]
