name: delineation-ludb
description: Wave boundaries on lead II of LUDB, against its cardiologists' marks.
task: delineation
data: ludb
lead: ii
detector: house
rank_by: t_end_strict_sd_ms
entries:
  - from: delineation
# The records whose errors were looked at while house was designed.
guided:
  house: &seen [
    ludb/data/1, ludb/data/5, ludb/data/7, ludb/data/11, ludb/data/13, ludb/data/17, ludb/data/19,
    ludb/data/23, ludb/data/25, ludb/data/29, ludb/data/31, ludb/data/35, ludb/data/37,
    ludb/data/41, ludb/data/43, ludb/data/47, ludb/data/49, ludb/data/53, ludb/data/55,
    ludb/data/59, ludb/data/61, ludb/data/65, ludb/data/67, ludb/data/71, ludb/data/73,
    ludb/data/77, ludb/data/79, ludb/data/83, ludb/data/85, ludb/data/89, ludb/data/91,
    ludb/data/95, ludb/data/97, ludb/data/101, ludb/data/103, ludb/data/107, ludb/data/109,
    ludb/data/113, ludb/data/115, ludb/data/119, ludb/data/121, ludb/data/125, ludb/data/127,
    ludb/data/131, ludb/data/133, ludb/data/137, ludb/data/139, ludb/data/143, ludb/data/145,
    ludb/data/149, ludb/data/151, ludb/data/155, ludb/data/157, ludb/data/161, ludb/data/163,
    ludb/data/167, ludb/data/169, ludb/data/173, ludb/data/175, ludb/data/179, ludb/data/181,
    ludb/data/185, ludb/data/187, ludb/data/191, ludb/data/193, ludb/data/197, ludb/data/199
  ]
  house-rules: *seen
