"""The errors for a document that cannot be read aloud, which name it."""

from collections.abc import Iterable, Iterator
from typing import TypeVar

from spssx._errors import InputError

T = TypeVar("T")


def damaged(where: str, reason: str) -> InputError:
    return InputError(f"{where} is damaged ({reason}); download it or save it again.")


def locked(where: str, lock: str) -> InputError:
    return InputError(f"{where} is locked with {lock}, so its text cannot be read; use a copy without it.")


class NothingToSayError(InputError):
    """A text holds no word that can be read, which matters only if the rest of its book holds none either."""


def nothing_to_say(where: str) -> NothingToSayError:
    return NothingToSayError(f"{where} has nothing to say: it holds no word that can be read.")


def naming(results: Iterable[T], where: str) -> Iterator[T]:
    """Puts a file's name in the errors of the engine, which knows it only as "The text"."""
    try:
        yield from results
    except InputError as error:
        message = str(error)
        if not message.startswith("The text"):
            raise
        kind = NothingToSayError if "has nothing to say" in message else InputError
        raise kind(where + message.removeprefix("The text")) from None
