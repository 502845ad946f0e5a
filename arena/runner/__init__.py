"""Running a suite: plan it, execute its trials, and evaluate each into a result."""
