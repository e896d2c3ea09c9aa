"""What is to be solved: the run, its modes, waves, lid, filter and time grid."""
