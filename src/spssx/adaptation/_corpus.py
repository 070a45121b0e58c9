"""Reading and analysing a corpus in the terms of a voice that already exists."""

from collections.abc import Iterator
from contextlib import ExitStack, contextmanager
from dataclasses import replace
from functools import partial
from os import PathLike
from pathlib import Path
from tempfile import TemporaryDirectory

import numpy as np

from spssx._errors import InputError, log
from spssx._output import require_writable
from spssx._workers import Workers
from spssx.adaptation._mix import label_format
from spssx.adaptation._other_features import in_features
from spssx.alignment._long._corpus import in_sentences
from spssx.audio._spec import AnalysisOptions, band_count
from spssx.corpus._analysed import AnalysedCorpus
from spssx.corpus._cache import Cache
from spssx.corpus._corpus_spec import corpus_spec
from spssx.corpus._extract import extract_features
from spssx.corpus._read import Ids, read_corpus
from spssx.corpus._scratch import scratch_folder
from spssx.corpus._survey import Survey, survey
from spssx.corpus._utterance import Corpus, NothingUsable
from spssx.voice._parts import VoiceParts
from spssx.voice._spec import FeatureSpec

_SAME_RANGE = np.log(2) / 4  # three semitones


def read_corpus_for(parts: VoiceParts, path: str | PathLike[str], ids: Ids, limit: int | None) -> Corpus:
    """The transcripts if the voice reads text and there are some; else labels of the kind that it knows."""
    unread = InputError(
        f"{path} has no labels, and the voice was trained on labels and cannot read text; "
        "add labels, or use a voice trained from transcripts."
    )
    if parts.front_end is not None:
        try:
            return read_corpus(path, ids, limit, from_text=True, language=parts.front_end.language)
        except NothingUsable:
            raise
        except InputError as error:
            unread = error
    corpus = read_corpus(path, ids, limit)
    label = corpus.utterances[0].label
    if label is None:
        raise unread
    if parts.seeds and label_format(label.contexts[0]) != label_format(parts.seeds.partition("\n")[0]):
        raise InputError(
            f"{path}: its labels are of another kind than the voice was trained on; give labels of that kind."
        )
    return corpus


@contextmanager
def analysed_for(
    parts: VoiceParts, corpus: Corpus, work: str | PathLike[str] | None, workers: Workers
) -> Iterator[tuple[VoiceParts, AnalysedCorpus]]:
    """The voice and the corpus in the same features, at the lower of their rates."""
    with ExitStack() as stack:
        folder = Path(stack.enter_context(TemporaryDirectory(prefix="spssx-")) if work is None else work)
        require_writable(folder, folder=True)
        corpus = stack.enter_context(in_sentences(corpus, parts.front_end, folder, workers))
        spec = _shared_spec(parts.spec, _own_spec(corpus, folder, workers) or parts.spec)
        analysis = spec
        if spec.aperiodicity_kind != "bands":  # no analysis gives an imported voice's excitation filter
            analysis = replace(spec, aperiodicity_kind="bands", aperiodicity_size=band_count(spec.rate))
        yield (
            in_features(parts, spec),
            stack.enter_context(extract_features(corpus, analysis, folder, workers)),
        )


def _own_spec(corpus: Corpus, work: Path, workers: Workers) -> FeatureSpec | None:
    """How training would analyse the corpus; None if nothing in it can be read."""
    with scratch_folder(work) as scratch:
        cache = Cache(work / "features", scratch)
        surveys = workers.map(partial(survey, cache=cache), corpus.utterances)
        usable = [
            pair for pair in zip(corpus.utterances, surveys, strict=True) if isinstance(pair[1], Survey)
        ]
        if not usable:
            return None
        utterances, found = zip(*usable, strict=True)
        return corpus_spec(AnalysisOptions(), utterances, found, cache, workers)


def _shared_spec(voice: FeatureSpec, corpus: FeatureSpec) -> FeatureSpec:
    spec = voice
    apart = np.log([corpus.f0_floor / voice.f0_floor, corpus.f0_ceiling / voice.f0_ceiling])
    if np.abs(apart).max() > _SAME_RANGE:
        spec = replace(spec, f0_floor=corpus.f0_floor, f0_ceiling=corpus.f0_ceiling)
    if corpus.rate >= voice.rate:
        return spec
    if voice.stage:
        log.warning(
            "The recordings (%d Hz) have less bandwidth than the voice (%d Hz), and MGC-LSP cannot narrow.",
            corpus.rate,
            voice.rate,
        )
        return spec
    log.info("The voice is brought down from %d Hz to the recordings' %d Hz.", voice.rate, corpus.rate)
    return replace(
        spec,
        rate=corpus.rate,
        frame_shift=round(voice.frame_seconds * corpus.rate),
        spectrum_size=min(voice.spectrum_size, corpus.spectrum_size),
        aperiodicity_size=min(voice.aperiodicity_size, corpus.aperiodicity_size),
        alpha=corpus.alpha,
    )
