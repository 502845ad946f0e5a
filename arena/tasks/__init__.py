"""What is predicted and how it is scored. A task describes its work as jobs, and runs none."""
