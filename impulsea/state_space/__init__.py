"""State-space fits of the radiation kernels."""
