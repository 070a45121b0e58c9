"""What any model's voice of the toy corpus must do once saved and loaded."""

import numpy as np
from toy import contexts_of, sentence

import spssx

LABELS = contexts_of(*sentence(np.random.default_rng(99)))


def reloaded(voice, folder):
    """The voice from its file, checked to speak the same samples, at the toy speaker's pitch."""
    voice.save(folder / "v.spssx")
    loaded = spssx.Voice.load(folder / "v.spssx")
    np.testing.assert_array_equal(voice.speak_labels(LABELS).samples, loaded.speak_labels(LABELS).samples)
    contexts = loaded._parts.questions.ask(LABELS)
    features = loaded._parts.generate(contexts, loaded._parts.state_durations(contexts))
    assert 110 < np.exp(np.nanmedian(features.log_f0)) < 170
    return loaded
