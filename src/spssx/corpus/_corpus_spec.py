"""The rate and pitch range at which a corpus is analysed."""

import json
from collections import Counter
from collections.abc import Sequence
from dataclasses import asdict
from pathlib import Path

from spssx._errors import log
from spssx._workers import Workers
from spssx.audio._spec import ANALYSIS_VERSION, AnalysisOptions
from spssx.corpus._cache import Cache, key_of
from spssx.corpus._recording import read_recording
from spssx.corpus._survey import Survey
from spssx.corpus._utterance import Utterance
from spssx.voice._spec import FeatureSpec

# Only the first few decide, so that a longer list shares the features of a shorter one.
SAMPLE_SIZE = 24
LOWER_RATE_SHARE = 0.1


def corpus_spec(
    options: AnalysisOptions,
    utterances: Sequence[Utterance],
    surveys: Sequence[Survey],
    cache: Cache,
    workers: Workers,
) -> FeatureSpec:
    rates = sorted(found.rate for found in surveys)
    # Raising a rate leaves an empty band, so few recordings may need it; but one odd file lowers nothing.
    rate = rates[int(LOWER_RATE_SHARE * len(rates))]
    sample = [pair for pair in zip(utterances, surveys, strict=True) if pair[1].rate == rate][:SAMPLE_SIZE]
    key = key_of("spec", ANALYSIS_VERSION, asdict(options), [found.digest for _, found in sample])
    if kept := cache.get(key):
        spec = FeatureSpec(**json.loads(kept))
    else:
        from spssx.audio._analysis import choose_spec

        spec = choose_spec(
            options, [_with_header(utterance, cache.scratch) for utterance, _ in sample], workers
        )
        cache.put(key, json.dumps(asdict(spec)).encode())
    if rates[0] != rates[-1]:
        counts = ", ".join(f"{count} at {each} Hz" for each, count in Counter(rates).items())
        log.info("The recordings have mixed rates (%s); all are analysed at %d Hz.", counts, spec.rate)
    return spec


def _with_header(utterance: Utterance, scratch: Path) -> Path:
    if utterance.raw_rate is None:
        return utterance.audio
    from spssx.voice._wav import write_wav

    path = scratch / f"{key_of(utterance.name)}.wav"
    write_wav(path, *read_recording(utterance))
    return path
