from spssx._arrays import Floats, Ints

def choose(
    components: Floats, offsets: Ints, points: Floats, weights: Floats, leaves: Ints, blend: bool
) -> tuple[Floats, Floats]: ...
