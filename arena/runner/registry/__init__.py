"""Plugins: where they come from, what their code is, and how they are built."""
