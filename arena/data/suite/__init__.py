"""Suite files: YAML in, a validated `Suite` out. See docs/reference/suites.md."""
