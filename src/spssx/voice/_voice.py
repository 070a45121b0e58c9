"""The voice: load it, and speak with it."""

from collections.abc import Generator, Iterable, Iterator
from copy import deepcopy
from os import PathLike
from pathlib import Path
from typing import Any, Self, TypeAlias

from spssx._errors import InputError, log
from spssx.voice._controls import Controls, parse_controls
from spssx.voice._file import read_voice, write_voice
from spssx.voice._label import Label
from spssx.voice._label_file import parse_label, read_label
from spssx.voice._parts import VoiceParts
from spssx.voice._render import render
from spssx.voice._seeds import is_like_seeds
from spssx.voice._speech import Speech, join_blocks
from spssx.voice._trajectories import Trajectories, join_trajectories, plan_utterances

BUILT_IN = Path(__file__).with_name("builtin.spssx")

Labels: TypeAlias = str | PathLike[str] | Iterable[str] | Label


class Voice:
    """Comes from `Voice.load` or `spssx.train`. It never changes, so one serves many threads at once.

    Whatever speaks takes these `controls` as keywords:

    | Control     | Default     | Meaning                                             |
    |-------------|-------------|-----------------------------------------------------|
    | speed       | 1           | times the normal speed, from 0.5 to 4               |
    | pitch_shift | 0           | semitones, from -24 to 24                           |
    | pitch_range | 1           | scales the intonation, from 0 (a monotone) to 4     |
    | volume      | 0           | dB, from -60 to 20                                  |
    | rate        | the voice's | samples a second, from 4,000 to 192,000             |
    | gv          | True        | False turns off global variance and all sharpening  |
    """

    def __init__(self, parts: VoiceParts) -> None:
        if not isinstance(parts, VoiceParts):
            raise TypeError("open a voice file with Voice.load(path)")
        self._parts = parts
        self._warned_of_labels = False

    @classmethod
    def load(cls, path: str | PathLike[str] | None = None) -> Self:
        """Reads a .spssx or .htsvoice file; with no path, the built-in English voice."""
        if path is None and not BUILT_IN.exists():
            raise InputError("this installation has no built-in voice; name a voice file.")
        return cls(read_voice(BUILT_IN if path is None else Path(path)))

    def save(self, path: str | PathLike[str]) -> None:
        """Writes the voice file. Whatever was at `path` stays until the new file is complete."""
        write_voice(self._parts, Path(path))

    @property
    def rate(self) -> int:
        """Samples a second."""
        return self._parts.spec.rate

    def info(self) -> dict[str, Any]:
        """What the voice is made of and what it was trained on, as plain values."""
        parts = self._parts
        return {
            **deepcopy(dict(parts.record)),
            "rate": self.rate,
            "frame_seconds": parts.spec.frame_seconds,
            "language": parts.front_end and parts.front_end.language,
            "questions": len(parts.questions),
            "streams": {
                stream: {"model": model.name, "size": model.summary()}
                for stream, model in parts.models.items()
            },
        }

    def speak(self, text: str | Iterable[str], **controls: Any) -> Speech:
        """Speaks a text, or its lines."""
        return join_blocks(list(self.stream(text, **controls)))

    def stream(self, text: str | Iterable[str], **controls: Any) -> Generator[Speech, None, None]:
        """Yields the samples of `speak` in blocks, each made only when it is asked for.

        To stop, stop asking. A block carries the phones and words that start in it.
        """
        chosen = parse_controls(controls)
        return render(self._parts, plan_utterances(self._parts, self._sentences(text), chosen), chosen)

    def speak_labels(self, labels: Labels, *, keep_timing: bool = False, **controls: Any) -> Speech:
        """Speaks an HTS label file, or a list of its lines. `keep_timing` keeps its phones' durations."""
        chosen = parse_controls(controls)
        return join_blocks(
            list(render(self._parts, [self._plan_labels(labels, keep_timing, chosen)], chosen))
        )

    def trajectories(
        self,
        text: str | Iterable[str] | None = None,
        *,
        labels: Labels | None = None,
        keep_timing: bool = False,
        **controls: Any,
    ) -> Trajectories:
        """The features that a text, or labels, would be spoken from. `volume` and `rate` go to `vocode`."""
        if late := controls.keys() & {"volume", "rate"}:
            raise TypeError(f"{min(late)} acts on the samples; give it to vocode()")
        chosen = parse_controls(controls)
        if labels is not None and text is None:
            return self._plan_labels(labels, keep_timing, chosen)
        if text is None or labels is not None or keep_timing:
            raise TypeError("give either text, or labels and perhaps keep_timing")
        return join_trajectories(list(plan_utterances(self._parts, self._sentences(text), chosen)))

    def vocode(
        self, trajectories: Trajectories, *, volume: float = 0.0, rate: int | None = None, gv: bool = True
    ) -> Speech:
        """Turns trajectories, edited or not, into sound. `gv=False` turns off the voice's postfilter."""
        chosen = parse_controls({"volume": volume, "rate": rate, "gv": gv})
        return join_blocks(list(render(self._parts, [trajectories], chosen)))

    def __repr__(self) -> str:
        models = ", ".join(dict.fromkeys(model.name for model in self._parts.models.values()))
        return f"<Voice: {models} at {self.rate} Hz>"

    def _plan_labels(self, labels: Labels, keep_timing: bool, controls: Controls) -> Trajectories:
        if isinstance(labels, str) and "\n" in labels:
            labels = labels.splitlines()
        if isinstance(labels, str | PathLike):
            labels = read_label(Path(labels))
        elif not isinstance(labels, Label):
            labels = parse_label(list(labels), "the labels")
        if not self._warned_of_labels and not is_like_seeds(labels.contexts[0], self._parts.seeds):
            self._warned_of_labels = True
            remedy = "give it text" if self._parts.front_end else "give it labels like its corpus's"
            log.warning(
                f"These labels are not of the kind that the voice learnt, so it may babble; {remedy}."
            )
        return next(plan_utterances(self._parts, [labels], controls, keep_timing))

    def _sentences(self, text: str | Iterable[str]) -> Iterator[Label]:
        if self._parts.front_end is None:
            raise InputError(
                "this voice knows labels only and cannot read text; "
                "give it labels (--labels), or train one from transcripts (--from-text)."
            )
        return self._parts.front_end.sentences(text)
