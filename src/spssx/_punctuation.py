"""Which word a punctuation mark belongs to, where text is cut between two."""

import re

_OPENING = re.compile(r"(?<=\s)([«¿¡—–]\s)?\S*\Z|[“「『（《]+\Z")


def split_gap(gap: str) -> tuple[str, str]:
    """What closes the word before, and what opens the word after.

    >>> split_gap('!” “')
    ('!” ', '“')
    """
    cut = found.start() if (found := _OPENING.search(gap)) else len(gap)
    return gap[:cut], gap[cut:]
