name: delineation-ludb
description: Wave boundaries on lead II of LUDB, against its cardiologists' marks.
task: delineation
data: ludb
lead: ii
detector: house
rank_by: t_end_strict_sd_ms
entries:
  - from: delineation
