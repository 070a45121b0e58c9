"""Keeping the arrays of a model's parts apart in the voice file."""

from spssx._arrays import Arrays
from spssx.models._hsmm import Hsmm, HsmmOptions


def nested(part: str, arrays: Arrays) -> Arrays:
    return {f"{part}.{name}": array for name, array in arrays.items()}


def part_of(arrays: Arrays, part: str) -> Arrays:
    return {name.partition(".")[2]: array for name, array in arrays.items() if name.startswith(f"{part}.")}


def hsmm_of(arrays: Arrays, part: str, stream: str) -> Hsmm:
    # The options of an HSMM matter only while it is trained.
    return Hsmm.from_arrays(stream, HsmmOptions(), part_of(arrays, part))
