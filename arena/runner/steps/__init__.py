"""What a worker does with a plugin: detect, extract, fit, predict. No test label comes here."""
