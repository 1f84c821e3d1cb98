"""Exit statuses, and the error behind status 2."""

EXIT_OK = 0
EXIT_UNEXPECTED = 1
EXIT_CANNOT_RUN = 2
EXIT_NOT_JUDGED = 125  # with --bisect; git then skips the commit


class CannotRun(Exception):
    """Bad usage, bad input, or nothing to run. The text is for the user."""
