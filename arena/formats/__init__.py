"""One reader per file format, with units and the choice of lead. Every signal comes this way."""
