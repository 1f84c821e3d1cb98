"""Unexpected results, in a few described groups."""
