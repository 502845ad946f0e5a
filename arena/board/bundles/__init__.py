"""A bundle: one entry's result as a folder that others can check. See docs/reference/bundles.md."""
