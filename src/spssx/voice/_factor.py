"""A number that is read from labels."""

from typing import NamedTuple

from spssx._arrays import Floats
from spssx._core import models as engine


class Factor(NamedTuple):
    r"""`pattern` is a glob around one group such as `(\d+)`, `([\d\.]+)` or `([-\d]+)`."""

    name: str
    pattern: str

    def parts(self) -> tuple[str, str, str]:
        """The two globs, with the group between them. Raises ValueError unless there is one group."""
        return engine.factor_parts(self.pattern)

    def read(self, labels: tuple[str, ...]) -> Floats:
        """Each label's first number that lies between matches of the globs, as float32; else NaN."""
        return engine.read_factor(self.pattern, labels)
