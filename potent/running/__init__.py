"""A run's use of the machine: its memory budget, checkpoints, folder and progress."""
