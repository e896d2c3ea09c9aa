"""What `potent` and `respon` share. Internal: the public API is the `impulsea` package."""
