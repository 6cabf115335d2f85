"""Running a task in another process."""
