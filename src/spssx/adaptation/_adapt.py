"""From a voice and a few sentences of another speaker to that speaker's voice."""

from collections.abc import Sequence
from dataclasses import replace
from os import PathLike
from typing import Any

import numpy as np
from threadpoolctl import threadpool_limits

from spssx import __version__
from spssx._arrays import Ints, offsets_of
from spssx._errors import log
from spssx._progress import showing_progress, track
from spssx._workers import Workers
from spssx.adaptation._align import Script, settled
from spssx.adaptation._check import mismatches
from spssx.adaptation._corpus import analysed_for, read_corpus_for
from spssx.adaptation._mix import trained_parts
from spssx.adaptation._start import roughly_moved
from spssx.adaptation._transform import fit_transform
from spssx.alignment._data import TrainingData
from spssx.alignment._statistics import segment_moments
from spssx.corpus._analysed import AnalysedCorpus
from spssx.corpus._read import Ids
from spssx.fitting._natural_variance import natural_variance
from spssx.fitting._pretrained._acoustic import AcousticNetwork
from spssx.fitting._pretrained._fitter import fine_tuned, with_network
from spssx.fitting._pretrained._refiner_tuning import tuned_refiner
from spssx.fitting._refiner._fitting import fit_refiner
from spssx.voice._archive import Stored
from spssx.voice._file import refusing_damage
from spssx.voice._label import Label
from spssx.voice._model import STREAMS, GlobalVariance, StreamModel
from spssx.voice._parts import VoiceParts, has_layers
from spssx.voice._record import joined_notices
from spssx.voice._voice import Voice

_SLACKS = (1.0, 0.3, 0.1, 0.03)  # of the variances, in each round of aligning and then estimating
_FOLDS = 5
_SPREAD_PRIOR = 1.0  # the old speaker's global variance counts as this many sentences


def adapt(
    voice: Voice | str | PathLike[str],
    corpus: str | PathLike[str],
    *,
    ids: Ids = None,
    limit: int | None = None,
    work: str | PathLike[str] | None = None,
    jobs: int | None = None,
    progress: bool = False,
) -> Voice:
    """A new voice: `voice`, made to sound like the speaker of `corpus`. A few sentences are enough.

    A voice that reads text takes recordings with transcripts in its language; one trained on labels takes
    labels of the same kind. The result has the lower of the two sample rates. The other arguments are those
    of `train`.
    """
    original, workers = trained_parts(voice, "adapted"), Workers(jobs)
    with (
        showing_progress(progress),
        threadpool_limits(1),
        analysed_for(original, read_corpus_for(original, corpus, ids, limit), work, workers) as (
            base,
            analysed,
        ),
    ):
        script = Script.of(base, analysed)
        parts = roughly_moved(base, script)
        for slack in track(_SLACKS, "Adapting", len(_SLACKS)):
            analysed, labels, paths = settled(script.analysed, script.aligned(parts, workers, slack))
            script = replace(script, analysed=analysed)
            data = _statistics(base, analysed, labels, paths, workers)
            # Choosing the priors is the slow part, and matters only for the transforms that are kept.
            parts = _transformed(base, data, _FOLDS if slack == _SLACKS[-1] else 1)
            if slack == _SLACKS[1]:  # any sooner, a right text can still be badly aligned
                script = replace(script, analysed=analysed.without(mismatches(parts, analysed, data)))
        if (network := _only_network(original)) is not None:
            data = with_network(data, fine_tuned(network, original.spec, data, None))
            parts = replace(parts, models={name: StreamModel(name, data.network[name]) for name in STREAMS})
        parts = replace(parts, global_variance=_spreads(base, data))
        spectrum = parts.models["spectrum"]
        refiner: Stored | None
        if has_layers(original.refiner):
            refiner, _ = tuned_refiner(spectrum, parts.global_variance, analysed, data, None)
        else:
            refiner = fit_refiner(spectrum, parts.global_variance, parts.synthesis, analysed, data)
    record = _record(original, analysed)
    summary = record["sentences"], record["minutes"], len(record["skipped"])
    log.info("Adapted with %d utterances (%.1f minutes); %d left out.", *summary)
    return Voice(replace(parts, refiner=refiner, record=record))


def _only_network(parts: VoiceParts) -> AcousticNetwork | None:
    """The network that gives every stream, if one does. It can learn more than a transform."""
    stored = [model.stored for model in parts.models.values()]
    if any(
        each["model"] != "network" or each["shared"]["name"] != stored[0]["shared"]["name"] for each in stored
    ):
        return None
    with refusing_damage("The voice"):
        return AcousticNetwork.from_stored(stored[0]["shared"])


def _statistics(
    base: VoiceParts,
    analysed: AnalysedCorpus,
    labels: Sequence[Label],
    paths: Sequence[Ints],
    workers: Workers,
) -> TrainingData:
    contexts = base.questions.ask([context for label in labels for context in label.contexts])
    offsets, durations = offsets_of([len(label) for label in labels]), np.concatenate(paths)
    moments = segment_moments(analysed.frames, offsets, durations, workers)
    return TrainingData(
        analysed.spec, base.questions, contexts, offsets, analysed.frames, durations, moments, {}, workers
    )


def _transformed(base: VoiceParts, data: TrainingData, fold_count: int) -> VoiceParts:
    folds = np.repeat(np.arange(len(data.frames)) % fold_count, np.diff(data.phone_offsets))
    models = {}
    for stream, model in base.models.items():
        heard = data.moments["contour" if stream == "pitch" and model.continuous else stream]
        models[stream] = fit_transform(model, data.contexts, data.durations, heard, folds)
    return replace(base, models=models)


def _spreads(base: VoiceParts, data: TrainingData) -> dict[str, GlobalVariance]:
    share, heard = len(data.frames) / (len(data.frames) + _SPREAD_PRIOR), natural_variance(data)
    spreads = dict(base.global_variance)
    for stream in spreads.keys() & heard.keys():
        old, new = spreads[stream], heard[stream]
        spreads[stream] = GlobalVariance(
            old.mean + share * (new.mean - old.mean), old.variance + share * (new.variance - old.variance)
        )
    return spreads


def _record(original: VoiceParts, analysed: AnalysedCorpus) -> dict[str, Any]:
    corpus, before = analysed.corpus, original.record
    return {
        "spssx": __version__,
        "adapted_from": {key: value for key, value in before.items() if key not in ("notice", "utterances")},
        "corpus": corpus.path.resolve().name,
        "sentences": len(corpus.utterances),
        "minutes": round(float(analysed.frames.lengths.sum()) * analysed.spec.frame_seconds / 60, 2),
        "utterances": [utterance.name for utterance in corpus.utterances],
        "skipped": [skipped.name for skipped in corpus.skipped],
        "notice": joined_notices([corpus.notice, before.get("notice")]),
    }
