"""From a mesh file, as its owner saved it, to a checked wetted hull."""
