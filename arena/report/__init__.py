"""Ways to show results. Views read results and nothing else."""
