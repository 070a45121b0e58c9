from numpy.typing import ArrayLike

from spssx._arrays import Bools, Floats, Ints

def depthwise(x: Floats, taps: Floats, offsets: Ints, /) -> Floats: ...
def depthwise_backward(x: Floats, taps: Floats, offsets: Ints, by_y: Floats, /) -> tuple[Floats, Floats]: ...
def normalise(x: Floats, /) -> tuple[Floats, Floats]: ...
def normalise_backward(y: Floats, gain: Floats, by_y: Floats, /) -> Floats: ...
def adamw(
    gradient: Floats,
    momentum: Floats,
    square: Floats,
    weights: Floats,
    rate: float,
    decay: float,
    momentum_share: float,
    square_share: float,
) -> None: ...
def generate_backward(
    mean: Floats,
    variance: Floats,
    durations: ArrayLike,
    present: Bools,
    statics: Floats,
    by_statics: Floats,
    /,
) -> tuple[Floats, Floats]: ...
def count_inputs(labels: tuple[str, ...], /) -> dict[str, int]: ...
def phone_inputs(labels: tuple[str, ...], names: tuple[str, ...], /) -> Floats: ...
