"""A linear transform of any model's Gaussians, with an offset for each state of each phone."""

from spssx._arrays import Floats
from spssx.voice._model import StreamModel


def adapted(
    base: StreamModel, matrix: Floats, variance_matrix: Floats, offsets: Floats, phones: tuple[str, ...] = ()
) -> StreamModel:
    """For each window w:  μ'_w = μ_w A_w + b_w(phone, state),  σ'²_w = σ²_w V_w.

    A and V have shape (windows, the base's dimensions, dimensions). b has shape (phones + 1, states or 1,
    windows, dimensions), and its last row serves any other phone.
    """
    arrays = {"matrix": matrix, "variance_matrix": variance_matrix, "offsets": offsets, "phones": phones}
    return StreamModel(base.stream, {"model": "adapted", "base": base.stored, **arrays})
