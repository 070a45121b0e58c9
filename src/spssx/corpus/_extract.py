"""From recordings to one file of frames, analysing only what the work folder lacks."""

from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from dataclasses import asdict, dataclass, replace
from functools import partial
from pathlib import Path

import numpy as np

from spssx._errors import InputError, log
from spssx._output import require_writable
from spssx._progress import track
from spssx._workers import Workers
from spssx.audio._spec import ANALYSIS_VERSION, AnalysisOptions
from spssx.corpus._analysed import AnalysedCorpus, in_frame_time
from spssx.corpus._cache import Cache, key_of
from spssx.corpus._corpus_spec import corpus_spec
from spssx.corpus._frames import FrameStore
from spssx.corpus._recording import reason_of
from spssx.corpus._samples import analysed_samples
from spssx.corpus._scratch import scratch_folder
from spssx.corpus._survey import Survey, survey
from spssx.corpus._utterance import Corpus, Utterance
from spssx.voice._spec import FeatureSpec

LEAST_VOICED_SHARE = 0.08


@dataclass(frozen=True)
class _Task:
    utterance: Utterance
    survey: Survey
    spec: FeatureSpec
    denoise: bool

    def key(self) -> str:
        found = self.survey
        causes = found.digest, found.start, found.end, asdict(self.spec), self.denoise
        return key_of("features", ANALYSIS_VERSION, *causes)


@contextmanager
def extract_features(
    corpus: Corpus, analysis: AnalysisOptions | FeatureSpec, work: Path, workers: Workers
) -> Iterator[AnalysedCorpus]:
    """The file of frames lasts as long as the `with` block. Unusable recordings move to `skipped`."""
    require_writable(work, folder=True)
    with scratch_folder(work) as scratch:
        cache = Cache(work / "features", scratch)
        results = list(workers.map(partial(survey, cache=cache), corpus.utterances, "Reading recordings"))
        pairs = zip(corpus.utterances, results, strict=True)
        corpus = corpus.without({each.name: why for each, why in pairs if isinstance(why, str)})
        surveys = tuple(found for found in results if isinstance(found, Survey))
        denoise = isinstance(analysis, FeatureSpec) or analysis.denoise
        if not isinstance(analysis, FeatureSpec):
            analysis = corpus_spec(analysis, corpus.utterances, surveys, cache, workers)
        tasks = [
            _Task(replace(utterance, label=None), found, analysis, denoise and found.noisy)
            for utterance, found in zip(corpus.utterances, surveys, strict=True)
        ]
        if count := sum(found.trimmed for found in surveys):
            log.info("Recordings used without a long silence at an end: %d.", count)
        if count := sum(task.denoise for task in tasks):
            log.info("Recordings that steady noise is taken out of: %d.", count)
        keys = tuple(task.key() for task in tasks)
        frames, reasons = _gather(tasks, keys, cache, workers)
        utterances = tuple(
            replace(utterance, label=in_frame_time(utterance.label, found))
            for utterance, found in zip(corpus.utterances, surveys, strict=True)
        )
        corpus = replace(corpus, utterances=utterances)
        yield AnalysedCorpus(corpus, analysis, frames, surveys, keys, denoise).without(reasons)


def _gather(
    tasks: Sequence[_Task], keys: Sequence[str], cache: Cache, workers: Workers
) -> tuple[FrameStore, dict[str, str]]:
    """The frames of all tasks, and the reasons against those that failed."""
    spec, path = tasks[0].spec, cache.scratch / "frames"
    starts, lengths = np.zeros((2, len(tasks)), np.int64)
    reasons, written = {}, 0
    with path.open("wb") as file:
        for index, result in _features(tasks, keys, cache, workers):
            if isinstance(result, str):
                reasons[index] = result
                continue
            rows = np.frombuffer(result, np.float32).reshape(-1, spec.columns)
            if np.isfinite(rows[:, spec.spectrum_size]).mean() < LEAST_VOICED_SHARE:
                audio = tasks[index].utterance.audio
                reasons[index] = (
                    f"{audio}: it has almost no voiced sound, like a whisper or noise; record it again."
                )
            starts[index], lengths[index] = written, len(rows)
            written += len(rows)
            file.write(result)
    frames = FrameStore(path, starts, lengths, spec.spectrum_size, spec.columns)
    return frames, {tasks[index].utterance.name: reasons[index] for index in sorted(reasons)}


def _features(
    tasks: Sequence[_Task], keys: Sequence[str], cache: Cache, workers: Workers
) -> Iterator[tuple[int, bytes | str]]:
    """Those in the cache come first."""
    missing = []
    for index, key in track(enumerate(keys), "Reading recordings (their features)", len(keys)):
        if (kept := cache.get(key)) is None:
            missing.append(index)
        else:
            yield index, kept
    if missing:
        wanted = (tasks[index] for index in missing)
        results = workers.scatter(_analyse, wanted, len(missing), "Analysing recordings")
        for index, result in zip(missing, results, strict=True):
            if isinstance(result, str):
                # It was read here a moment ago, so the fault may be a worker's and not the recording's.
                result = _analyse(tasks[index])
            if isinstance(result, bytes):
                cache.put(keys[index], result)
            yield index, result


def _analyse(task: _Task) -> bytes | str:
    """Packed rows, or the reason why there are none."""
    from spssx.audio._analysis import analyse

    try:
        samples = analysed_samples(task.utterance, task.survey, task.spec.rate, task.denoise)
        return analyse(samples, task.spec).packed().tobytes()
    except (InputError, OSError) as error:
        return reason_of(error)
