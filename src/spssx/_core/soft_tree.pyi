from spssx._arrays import Bits, Floats, Ints

class Grower:
    def __init__(
        self,
        bits: Bits,
        hard_questions: int,
        levels: Ints,
        level_offsets: Ints,
        grades: Floats,
        count: Floats,
        mean: Floats,
        variance: Floats,
        variance_floor: Floats,
        max_splits: int,
        min_count: float,
        ridge: float,
        overlap: bool,
        fixed: bool,
    ) -> None: ...
    def best(self) -> tuple[int, int, float]: ...
    def gains(self) -> Floats: ...
    def split(self, node: int, question: int) -> None: ...

SHAPES: list[tuple[str, float, float, int]]

def grades(values: Floats, low: float, high: float, /) -> Floats: ...
def node_memberships(
    parent: Ints, factor: Ints, question: Ints, low: Floats, high: Floats, answers: Bits, numbers: Floats, /
) -> Floats: ...
