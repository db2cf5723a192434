"""What can be raised. A proof that fails is a result, and no exception."""

import re

PLACE = re.compile(r"((?:equation|line|the second file|constant|parameter|point|column|coordinate)\b[^:]*): (.*)", re.S)


class Error(Exception):
    """Any exception of this package."""


class InputError(Error, ValueError):
    """The input was refused. `place` is like "equation 2, column 5", or None if the `cause` has no one place."""

    def __init__(self, message: str) -> None:
        super().__init__(message)
        found = PLACE.fullmatch(message)
        self.place: str | None = found[1] if found else None
        self.cause: str = found[2] if found else message


class ServiceError(Error):
    """The service could not be reached, would not answer, or a job did not finish. `status` is HTTP's, or None."""

    def __init__(self, message: str, status: int | None = None) -> None:
        super().__init__(message)
        self.status = status
