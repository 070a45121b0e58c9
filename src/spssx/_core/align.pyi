from numpy.typing import ArrayLike

from spssx._arrays import Bools, Floats, Ints

def align(
    frames: Floats,
    frame_offsets: Ints,
    phone_offsets: Ints,
    mean: Floats,
    variance: Floats,
    presence: Floats,
    duration_mean: Floats,
    duration_variance: Floats,
    optional: Bools,
    optional_cost: float,
    beams: ArrayLike,
    best_path: bool,
    /,
) -> tuple[Floats, Ints, Ints, Floats, Floats, Floats, Floats]: ...
def moments(
    frames: Floats, first: Ints, offsets: Ints, weights: Floats, gaps: bool, /
) -> tuple[Floats, Floats, Floats]: ...
