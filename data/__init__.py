"""What all sides share: instances, solutions, scorers, the run, readers and writers. Internal."""
