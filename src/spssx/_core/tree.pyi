from numpy.typing import ArrayLike

from spssx._arrays import Bits, Floats, Ints

def grow(
    answers: Bits,
    questions: int,
    count: Floats,
    mean: Floats,
    variance: Floats,
    frames: ArrayLike,
    floor: Floats,
    tied: bool,
    least_gain: float,
    least_frames: float,
    /,
) -> tuple[Ints, Ints, Ints, Floats]: ...
def leaves(question: Ints, no: Ints, yes: Ints, answers: Bits, /) -> Ints: ...
def accumulate(
    count: Floats,
    mean: Floats,
    variance: Floats,
    group: Ints,
    counts: Floats,
    sums: Floats,
    squares: Floats,
    /,
) -> None: ...
def fit_contrasts(
    question: Ints,
    no: Ints,
    yes: Ints,
    leaf: Ints,
    weight: Floats,
    targets: Floats,
    shrinkage: float,
    step: float,
    predictions: Floats,
    /,
) -> tuple[Floats, Ints]: ...
def pack_forest(
    question: Ints, no: Ints, yes: Ints, offsets: Ints, scale: Ints, code: Ints, /
) -> tuple[Ints, Ints, int, int]: ...
def grow_random(
    answers: Bits,
    targets: Floats,
    weight: Floats,
    tried: float,
    least_weight: float,
    least_gain: float,
    seed: int,
    /,
) -> tuple[Ints, Ints, Ints, Floats]: ...
