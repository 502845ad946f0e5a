"""The measured tables of the README and the manual. `python -m docs.figures` rewrites them."""
