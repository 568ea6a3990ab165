"""What this package raises and warns with."""


class InputError(ValueError):
    """Bad input. The message names the file, the field and the cure."""


class MapWarning(UserWarning):
    """The input was read, but perhaps not as its author meant it."""
