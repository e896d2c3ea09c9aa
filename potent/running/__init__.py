"""A run's use of the machine: its memory budget, rates, checkpoints, folder and progress."""
