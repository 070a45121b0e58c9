"""An aligned corpus: all that a model may learn from."""

from collections.abc import Mapping
from dataclasses import dataclass, field, replace

from spssx._arrays import Ints
from spssx._workers import Workers
from spssx.alignment._hsmm import Hsmm
from spssx.alignment._statistics import segment_moments
from spssx.corpus._frames import FrameStore
from spssx.regions._moments import Moments
from spssx.voice._archive import Stored
from spssx.voice._contexts import Contexts
from spssx.voice._questions import QuestionSet
from spssx.voice._spec import FeatureSpec


@dataclass(frozen=True, eq=False)
class TrainingData:
    """The phones of all utterances lie end to end; `phone_offsets` cuts them apart.

    `moments` holds, for a stream of D static features:

    | Key                    | Shape            | Columns                                              |
    |------------------------|------------------|------------------------------------------------------|
    | spectrum, aperiodicity | (phones, 5, 3 D) | statics, deltas, second deltas                       |
    | pitch                  | (phones, 5, 3)   | the same of log F0, each counted where it is defined |
    | contour                | (phones, 5, 3)   | the same, with unvoiced gaps interpolated            |
    | voicing                | (phones, 5, 3)   | 1 where that column of pitch is defined, else 0      |
    | duration               | (phones, 1, 5)   | frames in each state                                 |
    """

    spec: FeatureSpec
    questions: QuestionSet
    contexts: Contexts
    phone_offsets: Ints
    frames: FrameStore
    durations: Ints  # (phones, 5): the frames in each state on the best path
    moments: Mapping[str, Moments]  # weighted by the posteriors of forward-backward
    baseline: Mapping[str, Hsmm]  # the HSMM that made the first alignment, by stream
    workers: Workers
    # By stream, the shares of one network that was fitted for all streams at once.
    network: Mapping[str, Stored] = field(default_factory=dict)

    def phones_of(self, utterances: slice) -> slice:
        return slice(int(self.phone_offsets[utterances.start]), int(self.phone_offsets[utterances.stop]))

    def with_durations(self, durations: Ints) -> "TrainingData":
        """The same corpus cut at other boundaries."""
        moments = segment_moments(self.frames, self.phone_offsets, durations, self.workers)
        return replace(self, durations=durations, moments=moments)
