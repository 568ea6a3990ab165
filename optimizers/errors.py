"""What this package raises."""


class SettingError(ValueError):
    """A bad name, parameter or stored file. The message says which, and the cure."""
