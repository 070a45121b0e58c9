"""Keeping the arrays of a model's parts apart in the voice file."""

from spssx._arrays import Arrays, under
from spssx.alignment._hsmm import Hsmm, HsmmOptions


def nested(part: str, arrays: Arrays) -> Arrays:
    return {f"{part}.{name}": array for name, array in arrays.items()}


def hsmm_of(arrays: Arrays, part: str, stream: str) -> Hsmm:
    # The options of an HSMM matter only while it is trained.
    return Hsmm.from_arrays(stream, HsmmOptions(), under(arrays, f"{part}."))
