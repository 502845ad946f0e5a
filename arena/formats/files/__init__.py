"""Files as every layer needs them: known by content, written whole, read as people save them."""
