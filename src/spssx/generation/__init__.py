"""Band algebra and parameter generation, on plain arrays."""

from spssx import _lazy

__all__, __getattr__, __dir__ = _lazy.lazy_names(
    __name__,
    BandCholesky="._band",
    append_deltas="._windows",
    generate_trajectory="._trajectory",
    trajectory_precision="._trajectory",
)
