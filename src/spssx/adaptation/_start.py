"""The first step of adaptation, which needs no alignment."""

from dataclasses import replace

import numpy as np

from spssx.adaptation._adapted import adapted
from spssx.adaptation._align import Script
from spssx.voice._parts import VoiceParts

_SAMPLE = 50  # utterances


def roughly_moved(parts: VoiceParts, script: Script) -> VoiceParts:
    """The voice with the new speaker's average voiced frame: near enough to align."""
    utterances = script.analysed.corpus.utterances[:_SAMPLE]
    labels = [each.label or script.transcripts[each.name].label() for each in utterances]
    contexts = parts.questions.ask([context for label in labels for context in label.contexts])
    states = {stream: model.states(contexts).mean for stream, model in parts.models.items()}
    expected_frames = states["duration"][:, 0] * states["voicing"][..., 0]
    frames = script.analysed.frames.read(slice(_SAMPLE))
    voiced = frames.stream("voicing")[:, 0] > 0
    models = dict(parts.models)
    for stream in ("spectrum", "pitch"):
        heard = frames.stream(stream)[voiced].mean(axis=0)
        statics = states[stream][..., : len(heard)].reshape(-1, len(heard))
        offsets = np.zeros((1, 1, len(models[stream].windows), len(heard)))
        offsets[..., 0, :] = heard - np.average(statics, axis=0, weights=expected_frames.ravel() + 1e-9)
        same = np.stack([np.eye(len(heard))] * offsets.shape[-2])
        models[stream] = adapted(models[stream], same, same, offsets)
    return replace(parts, models=models)
