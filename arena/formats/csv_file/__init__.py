"""Signals in delimited text, as devices, scripts and spreadsheets write it."""
