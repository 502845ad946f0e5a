"""Labelling a user's own recording: read it, find and classify its beats, write the results."""
