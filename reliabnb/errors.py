"""The errors that reliabnb raises on purpose."""


class InputError(ValueError):
    """The input cannot be used. The message names the cause and the remedy."""


class TooLargeError(InputError):
    """The problem is past a stated size limit. The message names the limit and the remedy."""


class MissingDataError(InputError):
    """The data are sound, but lack something that this one result needs."""
