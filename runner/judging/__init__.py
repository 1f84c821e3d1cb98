"""Whether a result is expected."""
