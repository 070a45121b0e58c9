"""What the parameters describe: one module or package a model."""

from spssx import _lazy

__all__, __getattr__, __dir__ = _lazy.lazy_names(__name__, GaussianChain="._chain._estimator")
