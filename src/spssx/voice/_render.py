"""From trajectories to blocks of sound, at the listener's volume and rate."""

from collections import deque
from collections.abc import Generator, Iterable, Iterator
from dataclasses import replace

import numpy as np

from spssx._arrays import Floats
from spssx.audio._vocoder import vocode_blocks
from spssx.voice._controls import Controls
from spssx.voice._parts import VoiceParts
from spssx.voice._speech import Span, Speech
from spssx.voice._trajectories import Trajectories, checked_features

KNEE = 0.9  # samples above this are bent towards 1, which is less harsh than clipping


def render(
    parts: VoiceParts, utterances: Iterable[Trajectories], controls: Controls
) -> Generator[Speech, None, None]:
    if not controls.gv:
        parts = replace(parts, synthesis=replace(parts.synthesis, postfilter=0.0))
    blocks = _vocoded(parts, utterances)
    if controls.rate not in (None, parts.spec.rate):
        blocks = _resampled(blocks, parts.spec.rate, controls.rate)
    gain = 10 ** (controls.volume / 20)
    for block in blocks:
        yield Speech(_limited(block.samples * gain), block.rate, block.phones, block.words)


def _vocoded(parts: VoiceParts, utterances: Iterable[Trajectories]) -> Iterator[Speech]:
    rate, done = parts.spec.rate, 0
    for utterance in utterances:
        features = checked_features(parts, utterance)
        phones, words = deque(utterance.phones), deque(utterance.words)
        end = done + len(features.log_f0) * parts.spec.frame_shift
        for samples in vocode_blocks(features, parts.spec, parts.synthesis):
            done += len(samples)
            until = (done - 0.5) / rate if done < end else np.inf
            yield Speech(samples, rate, _starting_before(until, phones), _starting_before(until, words))


def _starting_before(time: float, waiting: deque[Span]) -> tuple[Span, ...]:
    spans = []
    while waiting and waiting[0].start < time:
        spans.append(waiting.popleft())
    return tuple(spans)


def _resampled(blocks: Iterator[Speech], rate: int, to: int) -> Iterator[Speech]:
    import soxr

    resampler = soxr.ResampleStream(rate, to, 1)
    block = None
    for block in blocks:
        yield replace(block, samples=resampler.resample_chunk(block.samples.astype(np.float32)), rate=to)
    if block is not None:
        yield Speech(resampler.resample_chunk(np.empty(0, np.float32), last=True), to)


def _limited(samples: Floats) -> Floats:
    size = np.abs(samples)
    if size.max(initial=0) > KNEE:
        bent = KNEE + (1 - KNEE) * np.tanh((size - KNEE) / (1 - KNEE))
        samples = np.where(size > KNEE, np.copysign(bent, samples), samples)
    return samples.astype(np.float32)
