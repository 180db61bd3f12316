"""Why there is no answer. The messages are those of the command line."""


class Error(Exception):
    """Any refusal by courcelle."""


class InputError(Error, ValueError):
    """The formula, the input or an argument is at fault."""


class LimitError(Error, RuntimeError):
    """The question is sound, but beyond a limit on size, time or memory."""
