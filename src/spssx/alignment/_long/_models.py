"""Models of the phones of one speaker: a mean for each state, and one covariance for all.

They start from the built-in voice's sounds, each phone taking after those that share its classes. That is
close enough, in any language, to find parts of the recording, from which they learn the speaker's own.
"""

from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from itertools import pairwise

import numpy as np

from spssx._arrays import Bools, Floats, Ints
from spssx._core.text import classes_of, ipa_of
from spssx.alignment._long._heard import FRAME_SECONDS, Heard, hear
from spssx.alignment._long._script import PAUSE, STATES
from spssx.voice._label import is_pause
from spssx.voice._voice import Voice

_EVERY_SOUND = (
    "She usually chose a huge beige jacket for the long voyage. Who took the good wool from this shop? "
    "The boy found five thick books, and put them near my father's chair. Now measure each young pig. "
    "Their cousin was singing about a lazy yellow dog. We have never heard such a loud noise at home. "
    "Both men caught fresh fish in the deep blue lake. Just give Tom a cup of hot tea, if you can. "
    "A calm moon rose over the dark garden. Did Anna see these seven little red birds go by?"
)
_PRIOR_FRAMES = 10  # that a first mean counts for
_PRIOR_COVARIANCE_FRAMES = 500
_UNLIKENESS = 1.0  # the variance between one speaker's phone and another's, against that within it

Aligned = tuple[Floats, Ints, Bools]  # frames' features, their columns, and which of them are loud


@dataclass(frozen=True, eq=False)
class Models:
    means: Floats  # a row a column, then one for the breaths and echoes in pauses
    covariance: Floats

    def scores(self, features: Floats) -> Floats:
        """Log-likelihoods less each frame's best, (frames, columns)."""
        weights = np.linalg.solve(self.covariance, self.means.T)
        constants = -np.einsum("kd,dk->k", self.means, weights) / 2
        scores = features @ weights.astype(np.float32) + constants.astype(np.float32)
        scores[:, PAUSE] = np.maximum(scores[:, PAUSE], scores[:, -1])
        scores -= scores.max(axis=1, keepdims=True)
        return scores[:, :-1]

    def taught(self, stretches: Iterable[Aligned]) -> "Models":
        """The maximum a posteriori models, with these as the prior."""
        counts = np.full(len(self.means), float(_PRIOR_FRAMES))
        sums, scatter, total = _PRIOR_FRAMES * self.means, np.zeros_like(self.covariance), 0
        for features, columns, loud in stretches:
            spoken = features[columns != PAUSE].astype(np.float64)
            members = np.eye(len(counts), dtype=np.float32)[np.where((columns == PAUSE) & loud, -1, columns)]
            counts, sums = counts + members.sum(axis=0), sums + members.T @ features
            scatter, total = scatter + spoken.T @ spoken, total + len(spoken)
        means, phones = sums / counts[:, None], slice(1, -1)
        scatter += _PRIOR_FRAMES * self.means[phones].T @ self.means[phones] - sums[phones].T @ means[phones]
        prior = _PRIOR_COVARIANCE_FRAMES
        return Models(means, (scatter + prior * self.covariance) / (total + prior))


def first_models(phones: Sequence[str], recordings: Sequence[Heard], narrowest_rate: int) -> Models:
    speech = Voice.load().speak(_EVERY_SOUND)
    features = hear([speech.samples], speech.rate, narrowest_rate).features(slice(None))
    spans = [span for span in speech.phones if not is_pause(span.text)]
    edges = np.rint([np.linspace(span.start, span.end, STATES + 1) / FRAME_SECONDS for span in spans]).astype(
        int
    )
    states = np.array([[features[a : max(b, a + 1)].mean(axis=0) for a, b in pairwise(e)] for e in edges])
    names, kinds = np.unique([span.text for span in spans], return_inverse=True)
    classes = [set(classes_of(ipa_of(name))) for name in names.tolist()]

    def after(phone: str) -> Floats:
        own = set(classes_of(ipa_of(phone)))
        unlike = np.array([len(own ^ each) for each in classes])
        return np.average(states, axis=0, weights=np.exp((unlike.min() - unlike[kinds]) / 1.5))

    spoken = np.concatenate([features[edge[0] : edge[-1]] for edge in edges])
    within = np.var(states - np.array([after(name) for name in names.tolist()])[kinds], axis=(0, 1))
    # The finer a cepstrum's detail, the more it tells of the speaker and the less of the phone.
    detail = np.tile(np.arange(features.shape[1] // 3), 3)
    variances = within + _UNLIKENESS * spoken.var(axis=0) * (0.2 + (detail / 6) ** 2)
    quiet = np.concatenate(
        [each.cepstra[each.loudness <= np.percentile(each.loudness, 5)] for each in recordings]
    )
    pause = np.pad(quiet.mean(axis=0), (0, 2 * quiet.shape[1]))
    return Models(np.vstack([pause, *map(after, phones), pause]), np.diag(variances))
