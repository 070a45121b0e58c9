"""Each object is one stream of samples, for one thread at a time."""

from spssx._arrays import Floats

class WorldSynthesiser:
    def __init__(
        self,
        cepstra: Floats,
        f0: Floats,
        aperiodicity: Floats,
        knots: Floats,
        rate: int,
        frame_shift: int,
        alpha: float,
        /,
    ) -> None: ...
    def read(self, count: int, /) -> Floats: ...

class Excitation:
    def __init__(self, frame_shift: int, taps: int, /) -> None: ...
    def run(self, periods: Floats, low_pass: Floats, /) -> Floats: ...

class SynthesisFilter:
    def __init__(self, size: int, frame_shift: int, alpha: float, stage: int, sections: int, /) -> None: ...
    def run(self, coefficients: Floats, excitation: Floats, /) -> Floats: ...
