"""An entry outside its suite: trained, written to a folder, and loaded again."""
