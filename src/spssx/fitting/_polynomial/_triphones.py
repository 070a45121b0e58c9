"""Finding the model of a triphone, with a back-off for those never seen."""

from collections.abc import Sequence
from dataclasses import dataclass
from typing import Self

import numpy as np

from spssx._arrays import Arrays, Ints
from spssx.voice._label import phone_of

# Which of the left, centre and right phones each level looks at, from the most specific to the least.
LEVELS = np.array([[1, 1, 1], [0, 1, 1], [1, 1, 0], [0, 1, 0], [0, 0, 0]])
TRIPHONE, RIGHT_DIPHONE, LEFT_DIPHONE, MONOPHONE, ANY = range(len(LEVELS))


def triphone_keys(labels: Sequence[str], phones: Sequence[str], offsets: Ints | None = None) -> Ints:
    """One number for each level and label, (levels, labels). `offsets` cuts the labels into utterances.

    Neighbours come from the sequence, so any label format works. Beyond an utterance its end phone repeats.
    """
    numbers = {phone: number for number, phone in enumerate(phones, 1)}
    unknown = len(phones) + 1
    centre = np.array([numbers.get(phone_of(label), unknown) for label in labels], np.int64)
    left, right = np.roll(centre, 1), np.roll(centre, -1)
    if len(labels):
        cuts = np.array([0, len(labels)]) if offsets is None else offsets
        left[cuts[:-1]], right[cuts[1:] - 1] = centre[cuts[:-1]], centre[cuts[1:] - 1]
    return LEVELS * (unknown + 1) ** np.arange(3) @ np.stack([left, centre, right])


@dataclass(frozen=True, eq=False)
class TriphoneTable:
    phones: tuple[str, ...]
    keys: Ints  # sorted; the first is 0, which fits anything
    models: Ints

    def models_of(self, labels: Sequence[str], offsets: Ints | None = None) -> Ints:
        keys = triphone_keys(labels, self.phones, offsets)
        places = np.searchsorted(self.keys, keys, side="right") - 1
        level = (self.keys[places] == keys).argmax(axis=0)
        return self.models[places[level, np.arange(len(labels))]]

    def arrays(self) -> Arrays:
        names = np.frombuffer("\n".join(self.phones).encode(), np.uint8)
        return {"phones": names, "keys": self.keys, "models": self.models}

    @classmethod
    def from_arrays(cls, arrays: Arrays, model_count: int) -> Self:
        keys, models = arrays["keys"].astype(np.int64), arrays["models"].astype(np.int32)
        if keys.ndim != 1 or keys.shape != models.shape or not len(keys):
            raise ValueError("the triphones and their models differ in number")
        if keys[0] != 0 or np.any(np.diff(keys) <= 0) or models.min() < 0 or models.max() >= model_count:
            raise ValueError("the table of triphones is out of order")
        return cls(tuple(arrays["phones"].tobytes().decode().split("\n")), keys, models)
