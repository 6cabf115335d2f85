"""The one kind of error that users are meant to read."""


class InputError(ValueError):
    """Something the caller can change. The message is one sentence that says what."""
