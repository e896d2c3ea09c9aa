"""Whether the masses and the density that a user gives can be those of the bodies in the water."""
