"""The soft questions that are asked of each numeric factor, in words; tree/soft_tree.h defines them."""

from spssx._core import soft_tree as kernels

SHAPES = len(kernels.SHAPES)


def describe(name: str, low: float, high: float, shape: int) -> str:
    """In the factor's own units."""
    kind, centre, width, exponent = kernels.SHAPES[shape]
    if kind == "bell":
        return f"{name} near {low + centre * (high - low):.3g} (width {width * (high - low):.3g})"
    if shape == 0:
        return name if (low, high) == (0, 1) else f"{name} rising from {low:g} to {high:g}"
    return f"{name} rising {kind} from {low:g} to {high:g} (power {exponent})"
