"""Long structures, solved in two dimensions by boundary elements."""
