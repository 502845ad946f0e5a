"""A stored entry on one test record: what it said of each beat, beside the signal."""
