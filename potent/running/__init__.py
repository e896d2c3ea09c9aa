"""A run's use of the machine: planning, checkpoints, its folder and its reports."""
