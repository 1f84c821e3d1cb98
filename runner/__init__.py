"""Runs interop-tests and reports on it, with nothing but the standard library."""
