"""What the potential flow leaves out of a ship's handling: viscous roll damping, and steering."""
