"""How a context becomes weights on shared parameters."""

from spssx import _lazy

__all__, __getattr__, __dir__ = _lazy.lazy_names(
    __name__, HardTreeRegressor="._hard_regressor", SoftTreeRegressor="._soft_regressor"
)
