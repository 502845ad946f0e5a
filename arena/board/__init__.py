"""What runs find: the result types, the folder that stores them, and the standings."""
