"""How the audit fails, and how long it may try."""

import time


class Unconfirmed(Exception):
    """A test failed or was too large. The claim may still be true."""


class TooLarge(Unconfirmed):
    def __init__(self) -> None:
        super().__init__("it is too large for the audit")


class Clock:
    """Each result, and each claim about a batch, gets `seconds` of the processor."""

    seconds, end = 10.0, float("inf")

    @classmethod
    def start(cls) -> None:
        cls.end = time.process_time() + cls.seconds

    @classmethod
    def look(cls) -> None:
        require_small(time.process_time() < cls.end)


def require(holds: object, otherwise: str) -> None:
    if not holds:
        raise Unconfirmed(otherwise)


def require_small(holds: object) -> None:
    if not holds:
        raise TooLarge


def require_indices(indices: list[int], count: int) -> None:
    """Python would take a negative one from the end."""
    are_in_range = all(type(index) is int and 0 <= index < count for index in indices)
    require(are_in_range and len(set(indices)) == len(indices), "an index is out of range, or repeated")
