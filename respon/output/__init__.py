"""The files and warnings that respon writes."""
