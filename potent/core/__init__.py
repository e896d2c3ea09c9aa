"""The one marching core, and where its kernel is kept."""
