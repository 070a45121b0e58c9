"""The voice: load it, and speak with it. The engine does the work."""

from collections.abc import Callable, Generator, Iterable, Iterator
from dataclasses import replace
from functools import cached_property
from os import PathLike
from pathlib import Path
from typing import Any, Self, TypeAlias, TypeVar

from spssx._core import speech as engine
from spssx._errors import InputError, log
from spssx._output import atomic_file
from spssx._text_stream import ended_pieces
from spssx.voice._archive import unpack
from spssx.voice._controls import Controls, parse_controls
from spssx.voice._file import HTS_MAGIC, read_voice, refusing_damage
from spssx.voice._label import Label
from spssx.voice._label_file import parse_label, read_label
from spssx.voice._model import STREAMS
from spssx.voice._parts import VoiceParts, known_options, record_of
from spssx.voice._record import with_options_of
from spssx.voice._spec import FeatureSpec
from spssx.voice._speech import Speech, join_blocks, joined_spans, spans_of
from spssx.voice._text._espeak import use_wheel_espeak
from spssx.voice._text._lexicon import lexicon_text
from spssx.voice._trajectories import Trajectories, checked_features, join_trajectories

BUILT_IN = Path(__file__).with_name("builtin.spssx")

_File: TypeAlias = str | PathLike[str]
Labels: TypeAlias = _File | Iterable[str] | Label
T = TypeVar("T")


class Voice:
    """Comes from `Voice.load` or `spssx.train`. It never changes, so one serves many threads at once.

    Whatever speaks takes these `controls` as keywords:

    | Control       | Default     | Meaning                                                         |
    |---------------|-------------|-----------------------------------------------------------------|
    | speed         | 1           | times the normal speed, from 0.5 to 8                           |
    | pitch_shift   | 0           | semitones, from -24 to 24                                       |
    | pitch_range   | 1           | scales the intonation, from 0 (a monotone) to 4                 |
    | volume        | 0           | dB, from -60 to 20                                              |
    | rate          | the voice's | samples a second, from 4,000 to 192,000                         |
    | sharpening    | True        | False turns off global variance, the postfilter and the refiner |
    | echo          | True        | False turns off the echo of a voice that has one                |
    | question_rise | True        | False lets a yes-or-no question end as the model says           |
    | gv            | True        | False turns off those three at once                             |
    | plain         | False       | True reads "<speak>" as text, and not as SSML                   |

    Whatever reads text also takes `lexicon`, a file of pronunciations that override the voice's and
    those that `spssx lexicon` keeps.
    """

    def __init__(self, source: VoiceParts | bytes, where: str = "The voice") -> None:
        if not isinstance(source, VoiceParts | bytes):
            raise TypeError("open a voice file with Voice.load(path)")
        self._data, self._where = source if isinstance(source, bytes) else source.file_bytes(), where
        self._engine = engine.Voice(self._data, where)
        with refusing_damage(where):
            self._stored = unpack(self._engine.archive())
            self._spec: FeatureSpec = known_options(FeatureSpec, self._stored, "features")
        self._language: str | None = self._stored.get("front_end", {}).get("language")

    @classmethod
    def load(cls, path: _File | None = None) -> Self:
        """Reads a .spssx or .htsvoice file, or a voice by name; with neither, the built-in voice."""
        if path is None:
            if not (file := BUILT_IN).exists():
                raise InputError("this installation has no built-in voice; name a voice file.")
        else:
            from spssx._voice_folder import find_voice

            file = find_voice(path)
        voice = cls(read_voice(file), str(file))
        if warning := voice._stored.get("warning"):
            log.warning("%s: %s", file, warning)
        return voice

    def save(self, path: _File) -> None:
        """Writes the voice file. Whatever was at `path` stays until the new file is complete."""
        if Path(path).suffix.lower() == ".htsvoice" or self._data.startswith(HTS_MAGIC):
            raise InputError(
                f"{path}: save keeps trained voices, as .spssx; for an .htsvoice use spssx.export."
            )
        with atomic_file(Path(path), durable=True) as file:
            file.write(self._data)

    @property
    def rate(self) -> int:
        """Samples a second."""
        return self._spec.rate

    def info(self) -> dict[str, Any]:
        """What the voice is made of and what it was trained on, as plain values."""
        with refusing_damage(self._where):
            record = record_of(self._stored)
            if isinstance(record.get("config"), dict):
                record["config"] = with_options_of(record["config"], self._stored["streams"])
            return {
                **record,
                "rate": self.rate,
                "frame_seconds": self._spec.frame_seconds,
                "language": self._language,
                "espeak_version": self._stored.get("front_end", {}).get("espeak_version") or None,
                "questions": len(self._stored["questions"]["counts"]),
                "streams": {
                    stream: {
                        "model": self._stored["streams"][stream]["model"],
                        "size": self._engine.model(i).describe()[0],
                    }
                    for i, stream in enumerate(STREAMS)
                },
            }

    def speak(self, text: str | Iterable[str], *, lexicon: _File | None = None, **controls: Any) -> Speech:
        """Speaks a text or SSML, or its lines."""
        return join_blocks(list(self.stream(text, lexicon=lexicon, **controls)))

    def stream(
        self, text: str | Iterable[str], *, lexicon: _File | None = None, **controls: Any
    ) -> Generator[Speech, None, None]:
        """Yields the samples of `speak` in blocks, each made only when it is asked for.

        To stop, stop asking. A block carries the phones, words and marks that start in it.
        """
        chosen = parse_controls(controls)
        return self._blocks(self._reading(chosen, lexicon), chosen, text)

    def speak_labels(self, labels: Labels, *, keep_timing: bool = False, **controls: Any) -> Speech:
        """Speaks an HTS label file, or a list of its lines. `keep_timing` keeps its phones' durations."""
        speech = self._begin(chosen := parse_controls(controls))
        speech.write_label(_label_of(labels), keep_timing)
        return join_blocks(list(self._blocks(speech, chosen)))

    def trajectories(
        self,
        text: str | Iterable[str] | None = None,
        *,
        labels: Labels | None = None,
        keep_timing: bool = False,
        lexicon: _File | None = None,
        **controls: Any,
    ) -> Trajectories:
        """The features that a text, or labels, would be spoken from. `volume` and `rate` go to `vocode`."""
        if late := controls.keys() & {"volume", "rate"}:
            raise TypeError(f"{min(late)} acts on the samples; give it to vocode()")
        chosen = parse_controls(controls)
        if labels is not None and text is None:
            (speech := self._begin(chosen)).write_label(_label_of(labels), keep_timing)
        elif text is None or labels is not None or keep_timing:
            raise TypeError("give either text, or labels and perhaps keep_timing")
        else:
            speech = self._reading(chosen, lexicon)
        plans = _taken(speech, speech.next_plan, () if text is None else text)
        seconds = self._spec.frame_seconds
        return join_trajectories(
            [Trajectories(*arrays, seconds, **spans_of(*spans)) for arrays, spans in plans]
        )

    def vocode(
        self,
        trajectories: Trajectories,
        *,
        volume: float = 0.0,
        rate: int | None = None,
        gv: bool = True,
        sharpening: bool = True,
        echo: bool = True,
    ) -> Speech:
        """Turns trajectories, edited or not, into sound. `sharpening` is the postfilter and refiner."""
        switches = {"gv": gv, "sharpening": sharpening, "echo": echo}
        chosen = parse_controls({"volume": volume, "rate": rate, **switches})
        speech = self._begin(chosen)
        speech.write_features(checked_features(self._spec, trajectories))
        return replace(join_blocks(list(self._blocks(speech, chosen))), **joined_spans([trajectories]))

    def __repr__(self) -> str:
        models = ", ".join(dict.fromkeys(self._stored["streams"][stream]["model"] for stream in STREAMS))
        return f"<Voice: {models} at {self.rate} Hz>"

    def __reduce__(self) -> tuple[Any, ...]:
        return type(self), (self._data, self._where)

    @cached_property
    def _parts(self) -> VoiceParts:
        with refusing_damage(self._where):
            return VoiceParts.of(self._engine)

    def _shown(self, text: str | Iterable[str], lexicon: _File | None, plain: bool) -> Iterator[str]:
        """The words that would be spoken, and their IPA."""
        speech = self._reading(Controls(plain=plain), lexicon)
        return (line for lines in _taken(speech, speech.next_lines, text) for line in lines)

    def _begin(self, controls: Controls) -> engine.Speech:
        controls.apply(speech := engine.Speech(self._engine))
        return speech

    def _reading(self, controls: Controls, lexicon: _File | None) -> engine.Speech:
        use_wheel_espeak()
        speech = self._begin(controls)
        if lexicon is not None and self._language:
            speech.set_lexicon(lexicon_text(lexicon, self._language), str(lexicon))
        speech.write_text("")  # a voice that cannot read says so now
        return speech

    def _blocks(
        self, speech: engine.Speech, controls: Controls, text: str | Iterable[str] = ()
    ) -> Generator[Speech, None, None]:
        for samples, spans in _taken(speech, speech.next_block, text):
            yield Speech(samples, controls.rate or self.rate, **spans_of(*spans))


def _taken(speech: engine.Speech, take: Callable[[], T | None], text: str | Iterable[str]) -> Iterator[T]:
    """All that `take` gives. A line is read only when the engine has run out."""
    for piece in ended_pieces(text):
        speech.write_text(piece)
        yield from iter(take, None)
    speech.end()
    yield from iter(take, None)


def _label_of(labels: Labels) -> Label:
    if isinstance(labels, str) and "\n" in labels:
        labels = labels.splitlines()
    if isinstance(labels, str | PathLike):
        return read_label(Path(labels))
    return labels if isinstance(labels, Label) else parse_label(labels, "the labels")
