"""The transient free-surface Green function and the Rankine panel integrals."""
