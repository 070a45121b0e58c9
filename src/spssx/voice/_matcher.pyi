from collections.abc import Iterable

from spssx._arrays import Bits, Floats

class Matcher:
    def __init__(self, patterns: Iterable[Iterable[str]]) -> None: ...
    def answer(self, labels: tuple[str, ...]) -> Bits: ...

def read_numbers(
    labels: tuple[str, ...], before: bytes, after: bytes, signed: bool, decimal: bool
) -> Floats: ...
