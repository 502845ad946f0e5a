"""Running calls in workers, on a cluster or from the cache. Knows nothing of ECG."""
