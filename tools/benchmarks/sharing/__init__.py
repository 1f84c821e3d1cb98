"""Measures the suite against the code by which Mesa shares opaque fds. See docs/mutants.md."""
