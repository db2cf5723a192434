"""From the JSON of an answer to its Python form."""

import json
from collections.abc import Mapping
from typing import Any

from ._diagram import Diagram
from ._errors import InputError
from ._results import Batch, Result


def answer_of(fields: dict[str, Any], names: Mapping[str, str] | None = None) -> Result | Batch | Diagram:
    if "ranges" in fields:
        return Diagram(fields, names)
    return Batch(fields, names) if "summary" in fields else Result(fields | {"status": fields["status"]}, names)


def from_json(text: str | bytes) -> Any:
    """A stored `Result`, `Batch` or `Diagram`. Nothing in it is believed until `check` says so."""
    try:
        return answer_of(json.loads(text))
    except (AttributeError, KeyError, TypeError, ValueError) as error:
        raise InputError(f"the text is not the JSON of a result or a batch ({error!r})") from None
