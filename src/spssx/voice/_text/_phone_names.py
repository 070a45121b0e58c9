"""Phones' names in labels, which are IPA spelt in ASCII letters and digits."""

from spssx._core.text import ipa_of, name_of

__all__ = ["ipa_of", "name_of"]
