"""Errors, the version, and the reading and writing of files."""
