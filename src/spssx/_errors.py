"""The one error that bad input raises, and the log that everything else worth saying goes to."""

import logging
from collections.abc import Iterable

log = logging.getLogger("spssx")


class InputError(ValueError):
    """A file or an option cannot be used. The message names it, and says what to do."""


def suggest(wrong: str, valid: Iterable[str]) -> str:
    """The end of an error message about a mistyped name."""
    from difflib import get_close_matches

    names = sorted(valid)
    folded = {name.casefold(): name for name in names}
    if nearest := get_close_matches(wrong.casefold(), folded, n=1):
        return f"did you mean '{folded[nearest[0]]}'?"
    return f"choose from {', '.join(names)}." if names else "there are none to choose from."
