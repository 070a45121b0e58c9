"""What a voice says of itself: the options that it holds, and the credit that it carries."""

from collections.abc import Iterable, Mapping
from typing import Any

from spssx.voice._archive import Stored


def with_options_of(config: Mapping[str, Any], streams: Mapping[str, Stored]) -> dict[str, Any]:
    """The configuration, with each stream's options as its model holds them.

    Training fades some options out as a corpus grows, and chooses others.
    """
    return {name: _held(value, streams[name]) if name in streams else value for name, value in config.items()}


def _held(table: Any, model: Any) -> Any:
    if not isinstance(table, dict) or not isinstance(model, dict) or table.get("model") != model.get("model"):
        return table
    if isinstance(members := table.get("members"), list):
        held = [_held(member, model.get(f"member{index}")) for index, member in enumerate(members)]
        return table | {"members": held}
    options = model.get("options")
    if isinstance(options, dict):
        table = table | {
            name: value
            for name, value in options.items()
            if name in table and isinstance(value, bool | int | float | str)
        }
    # Voices of older releases hold a share for networks that they were never given.
    return table | {"network_share": 0.0} if table.get("network_share") and "network" not in model else table


def joined_notices(notices: Iterable[str | None]) -> str:
    """A notice that another one holds whole is left out."""
    given = list(dict.fromkeys(filter(None, notices)))
    alone = (
        each for each in given if not any(each.strip() in other.strip() != each.strip() for other in given)
    )
    return "\n\n".join(alone)
