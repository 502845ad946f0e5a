"""Running a suite: the plan, the cache and the workers."""
