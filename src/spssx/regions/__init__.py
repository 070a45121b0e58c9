"""How a context becomes weights on shared parameters."""

from spssx._lazy import lazy_names

__all__, __getattr__, __dir__ = lazy_names(
    __name__, HardTreeRegressor="._hard_regressor", SoftTreeRegressor="._soft_regressor"
)
