"""Databases: where they are, how they are read, who is who, and what the labels mean."""
