"""A trained entry on a recording: annotate, export and explain."""
