"""Readers that turn the text files of a deck into named, checked settings."""
