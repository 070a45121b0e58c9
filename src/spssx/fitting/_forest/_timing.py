"""Questions about how long a phone and its states last, asked beside those about its context."""

import numpy as np

from spssx._arrays import Bits, Ints

# Stored voices ask these by position, so they can only be added to.
_PHONE_FRAMES = np.array([6, 7, 8, 9, 10, 12, 14, 16, 18, 20, 23, 26, 30, 35, 42, 50])
_STATE_FRAMES = np.array([1, 2, 3, 4, 6, 9])


def with_timing(answers: Bits, durations: Ints, of_states: bool = True) -> Bits:
    """The answers, followed by one more word of them. Without `of_states`, those questions all answer no."""
    by_state = (durations[:, None, :] <= _STATE_FRAMES[:, None]).reshape(len(durations), -1)
    short = np.concatenate([durations.sum(axis=1)[:, None] <= _PHONE_FRAMES, by_state & of_states], axis=1)
    word = short @ (np.uint64(1) << np.arange(short.shape[1], dtype=np.uint64))
    return np.column_stack([answers, word])
