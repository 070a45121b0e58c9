# The names that __init__.py imports on first use, for type checkers and editors.
from spssx.regions._hard_regressor import HardTreeRegressor as HardTreeRegressor
from spssx.regions._soft_regressor import SoftTreeRegressor as SoftTreeRegressor
