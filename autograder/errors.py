"""The one error that the command line shows without a traceback."""


class GradingError(Exception):
    """Something the instructor can put right. The message is one line that names the cause and the remedy."""
