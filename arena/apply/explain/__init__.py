"""Why one beat got its class."""
