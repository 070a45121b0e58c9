"""Finding the recordings that do not say their text. Among a few sentences, one such does much harm."""

import numpy as np

from spssx.alignment._aligner import Aligner
from spssx.alignment._baseline import AlignmentOptions
from spssx.alignment._data import TrainingData
from spssx.alignment._misfit import fit_of_paths
from spssx.alignment._mismatches import misfits_of, mismatch_reason
from spssx.alignment._monophones import Monophones
from spssx.corpus._analysed import AnalysedCorpus
from spssx.regions._moments import Moments
from spssx.voice._label import is_pause, phone_of
from spssx.voice._parts import VoiceParts


def mismatches(parts: VoiceParts, analysed: AnalysedCorpus, data: TrainingData) -> dict[str, str]:
    """Reasons by name. As in training, but with the voice's own spectra, since the recordings are few."""
    names, phone = np.unique([phone_of(label) for label in data.contexts.labels], return_inverse=True)
    expected, count = parts.models["spectrum"].states(data.contexts), data.moments["spectrum"].count
    spectrum = Moments(count, expected.mean, np.broadcast_to(expected.variance, expected.mean.shape))
    models = Monophones.estimate(
        phone, {**data.moments, "spectrum": spectrum}, AlignmentOptions.variance_floor
    )
    aligner = Aligner(data.frames, data.phone_offsets, data.workers)
    _, shortfalls = fit_of_paths(aligner, models, np.array([is_pause(name) for name in names]))
    pairs = zip(analysed.corpus.utterances, misfits_of(shortfalls), strict=True)
    return {
        each.name: mismatch_reason(each, misfit, "text" if each.label is None else "label")
        for each, misfit in pairs
        if misfit > AlignmentOptions.mismatch
    }
