"""Suite files: YAML in, a validated `Suite` out. See docs/suites.md."""
