#!/usr/bin/env python3
"""Builds the suite when needed, runs it, and writes the reports. See --help."""
import sys

from runner.commands.cli import main

if __name__ == "__main__":
    sys.exit(main(sys.argv[1:]))
