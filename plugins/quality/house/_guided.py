"""The records on which the weights were fitted and the thresholds set."""

SVDB = """
    800 802 804 806 808 810 812 821 823 825 827 829 841 843 845 847 849 851 853 855 857 859 861
    863 865 867 869 871 873 875 877 879 881 883 885 887 889 891 893
"""
QTDB = """
    sel100 sel103 sel114 sel117 sel14046 sel14172 sel16265 sel16273 sel16483 sel16539 sel16773
    sel16795 sel17453 sel221 sel230 sel232 sel30 sel302 sel307 sel31 sel310 sel32 sel34 sel36
    sel38 sel40 sel42 sel44 sel46 sel48 sel50 sel52 sel808 sel820 sel840 sel853 sel872 sel883
    sele0104 sele0107 sele0111 sele0114 sele0121 sele0124 sele0129 sele0136 sele0170 sele0210
    sele0303 sele0406 sele0411 sele0603 sele0606 sele0609 sele0704
"""
GUIDED = (
    "ds1",
    *(f"mitdb/{name}" for name in (102, 104, 107, 214, 217, 219, 228)),
    *(f"svdb/{name}" for name in SVDB.split()),
    *(f"qtdb/{name}" for name in QTDB.split()),
    *(f"cudb/cu{number:02}" for number in range(1, 36, 2)),
)
