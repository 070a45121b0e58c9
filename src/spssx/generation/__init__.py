"""Band algebra and parameter generation, on plain arrays."""

from spssx._lazy import lazy_names

__all__, __getattr__, __dir__ = lazy_names(
    __name__,
    BandCholesky="._band",
    append_deltas="._windows",
    generate_trajectory="._trajectory",
    trajectory_precision="._trajectory",
)
