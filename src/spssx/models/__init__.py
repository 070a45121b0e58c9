"""What the parameters describe: one module or package a model."""

from spssx._lazy import lazy_names

__all__, __getattr__, __dir__ = lazy_names(__name__, GaussianChain="._chain._estimator")
