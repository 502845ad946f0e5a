"""The records whose scores or errors were seen while the built-in methods were designed."""


def records(database: str, names: str) -> tuple[str, ...]:
    return tuple(f"{database}/{name}" for name in names.split())


# Record by record, since `ds1` would also mean a user's own records of these numbers.
DS1 = records(
    "mitdb",
    "101 106 108 109 112 114 115 116 118 119 122 124 201 203 205 207 208 209 215 220 223 230",
)
DS2 = records(
    "mitdb",
    "100 103 105 111 113 117 121 123 200 202 210 212 213 214 219 221 222 228 231 232 233 234",
)
SVDB = records(
    "svdb",
    """800 802 804 806 808 810 812 821 823 825 827 829 841 843 845 847 849 851 853 855 857 859 861
    863 865 867 869 871 873 875 877 879 881 883 885 887 889 891 893""",
)
QTDB_OF_BEATS = records(
    "qtdb",
    """sel14046 sel14172 sel16265 sel16273 sel16483 sel16539 sel16773 sel16795 sel17453 sel302
    sel307 sel310 sele0104 sele0107 sele0111 sele0114 sele0121 sele0124 sele0129 sele0136 sele0170
    sele0210 sele0303 sele0406 sele0411 sele0603 sele0606 sele0609 sele0704""",
)
QTDB = QTDB_OF_BEATS + records(
    "qtdb",
    """sel100 sel103 sel114 sel117 sel221 sel230 sel232 sel30 sel31 sel32 sel34 sel36 sel38 sel40
    sel42 sel44 sel46 sel48 sel50 sel52 sel808 sel820 sel840 sel853 sel872 sel883""",
)
LUDB = tuple(f"ludb/data/{number}" for number in range(1, 200, 2) if number % 3)
CUDB = tuple(f"cudb/cu{number:02}" for number in range(1, 36, 2))
CHALLENGE_2017 = records("challenge-2017", "A00 A01 A02 A03 A04 A05")

BEAT_TIMES = ("nsr2db", "chf2db", "afdb")  # of the last two only a half, which was not noted
HOUSE_BEATS = (*DS1, "mitdb/219", "mitdb/232", *SVDB, *QTDB_OF_BEATS, *CHALLENGE_2017, *BEAT_TIMES)
POOLED = (*DS1, *DS2, *SVDB, *QTDB_OF_BEATS)  # the training side of `aami5-pooled`
