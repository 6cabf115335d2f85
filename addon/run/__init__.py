"""Running one task: here, in a child process, or from files to files."""
