# The names that __init__.py imports on first use, for type checkers and editors.
from spssx.models._chain._estimator import GaussianChain as GaussianChain
