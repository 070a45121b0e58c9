"""Statistical parametric speech synthesis.

The names listed here, and in the `__all__` of `spssx.generation`, `spssx.regions` and `spssx.models`, are
public. Whatever starts with an underscore, or lies in a module that does, may change.
"""

from spssx import _lazy

__version__ = "0.1.0"

__all__, __getattr__, __dir__ = _lazy.lazy_names(
    __name__,
    InputError="._errors",
    Voice=".voice._voice",
    Speech=".voice._speech",
    Span=".voice._speech",
    Trajectories=".voice._trajectories",
    mix=".adaptation._mix",
    train=".training._train",
    align=".training._align",
    check=".training._check",
    split=".training._split",
    adapt=".adaptation._adapt",
    export=".exporting._export",
    evaluate=".evaluation._evaluate",
    compare=".evaluation._compare",
)
