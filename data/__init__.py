"""The problems: instances, solutions, scorers, generators and benchmark formats. Internal."""
