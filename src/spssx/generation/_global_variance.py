"""Global variance: giving a generated utterance the spread that natural ones have."""

from dataclasses import dataclass

import numpy as np

from spssx._arrays import Bools, Floats

# A word or two holds few different sounds, so it should not be stretched to a whole sentence's spread.
_FULL_EFFECT_FRAMES = 150
_LARGEST_STRETCH = 2.0


@dataclass(frozen=True, eq=False)
class GlobalVariance:
    """The mean and the variance, over natural utterances, of each dimension's variance within one."""

    mean: Floats
    variance: Floats

    def apply(self, trajectory: Floats, speech: Bools) -> Floats:
        """Scales the `speech` frames about their mean (Silén and others, 2012). The rest stay as they are."""
        frames = trajectory[speech]
        if len(frames) < 2:
            return trajectory
        centre = frames.mean(axis=0)
        frames -= centre
        spread = np.einsum("td,td->d", frames, frames) / len(frames)
        stretch = np.minimum(np.sqrt(self.mean / np.maximum(spread, 1e-30)), _LARGEST_STRETCH)
        result = trajectory.copy()
        result[speech] = centre + frames * stretch ** min(1.0, len(frames) / _FULL_EFFECT_FRAMES)
        return result
