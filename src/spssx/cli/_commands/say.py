"""Speak text, or HTS labels."""

import sys
from argparse import ArgumentParser, Namespace
from collections.abc import Iterable, Iterator
from contextlib import ExitStack
from io import BufferedIOBase
from itertools import chain, count
from pathlib import Path
from typing import TYPE_CHECKING, Any, cast

from spssx._errors import InputError, log
from spssx._output import atomic_file, file_in, require_writable

if TYPE_CHECKING:
    from spssx._arrays import Floats
    from spssx.voice._speech import Speech
    from spssx.voice._voice import Voice

STANDARD = Path("-")
CONTROLS = {
    "speed": (float, "X", "times the normal speed, from 0.5 to 4"),
    "pitch_shift": (float, "SEMITONES", "raise or lower the pitch, by up to 24"),
    "pitch_range": (float, "X", "scale the intonation, from 0 (a monotone) to 4"),
    "volume": (float, "DB", "louder or softer, from -60 to 20"),
    "rate": (int, "HZ", "the output's sampling rate (default: the voice's)"),
}


def configure(parser: ArgumentParser) -> None:
    add = parser.add_argument
    add("text", nargs="*", metavar="TEXT", help="what to say; '-' or nothing reads stdin")
    add("-f", "--file", type=Path, metavar="FILE", help="a text file to read aloud")
    add("--labels", type=Path, metavar="FILE_OR_DIR", help="a label file, a master label file or a folder")
    add("--ids", type=Path, metavar="LIST", help="a file naming the labels to speak")
    add("-v", "--voice", type=Path, metavar="VOICE", help="a .spssx or .htsvoice file (default: built in)")
    add("-o", "--output", type=Path, metavar="FILE_OR_DIR", help="a WAV file, a folder, or '-' for stdout")
    add("--keep-timing", action="store_true", help="use the labels' phone durations")
    add("--no-gv", action="store_true", help="turn off global variance and every other sharpening")
    add("--write-labels", type=Path, metavar="DIR", help="write the timed labels that were spoken")
    for name, (kind, metavar, meaning) in CONTROLS.items():
        add(f"--{name.replace('_', '-')}", type=kind, metavar=metavar, help=meaning)


def run(arguments: Namespace) -> int:
    from spssx.voice._voice import Voice

    controls = _checked_controls(arguments)
    if arguments.write_labels:
        require_writable(arguments.write_labels, folder=True)
    voice = Voice.load(arguments.voice)
    if arguments.labels:
        return _say_labels(voice, arguments, controls)
    output = _single_output(arguments.output)
    name = "speech" if output == STANDARD else output.stem
    _write(
        voice.stream(_text(arguments, voice.info()["language"]), **controls),
        output,
        name,
        arguments.write_labels,
    )
    return 0


def _checked_controls(arguments: Namespace) -> dict[str, Any]:
    from spssx.voice._controls import parse_controls

    error = arguments.parser.error
    sources = sum(map(bool, (arguments.text, arguments.file, arguments.labels)))
    if sources > 1 or (not sources and (sys.stdin is None or sys.stdin.isatty())):
        error("give one of TEXT, --file and --labels, or pipe text in")
    if (arguments.ids or arguments.keep_timing) and not arguments.labels:
        error("--ids and --keep-timing go with --labels")
    controls = {name: value for name in CONTROLS if (value := getattr(arguments, name)) is not None}
    try:
        parse_controls(controls)
    except InputError as wrong:
        error("--" + str(wrong).removeprefix("speaking: ").replace("_", "-"))
    return controls | {"gv": not arguments.no_gv}


def _text(arguments: Namespace, language: str | None) -> Iterator[str]:
    from spssx.context._text_stream import stream_lines

    if arguments.file not in (None, STANDARD):
        with arguments.file.open("rb") as file:
            yield from stream_lines(file, str(arguments.file), language)
    elif arguments.text in ([], ["-"]):
        yield from stream_lines(cast(BufferedIOBase, sys.stdin.buffer), "stdin", language)
    else:
        yield from " ".join(arguments.text).splitlines()


def _say_labels(voice: "Voice", arguments: Namespace, controls: dict[str, Any]) -> int:
    from spssx._progress import showing_progress, track
    from spssx.voice._label_sources import find_labels

    labels, many = find_labels(arguments.labels, arguments.ids)
    output = arguments.output
    if many and output in (None, STANDARD):
        arguments.parser.error("several labels need a folder to speak into: -o DIR")
    to_folder = many or (output is not None and output.is_dir())
    if to_folder:
        require_writable(output, folder=True)
    else:
        output = _single_output(output)
    failures = 0
    with showing_progress(many and sys.stderr.isatty()):
        for name, source in track(labels.items(), "Speaking", len(labels)):
            try:
                speech = voice.speak_labels(source, keep_timing=arguments.keep_timing, **controls)
            except InputError as error:
                reason = str(error) if name in str(error) else f"{name}: {error}"
                if not many:
                    raise InputError(reason) from None
                log.warning(reason)
                failures += 1
                continue
            _write(
                [speech], file_in(output, name, ".wav") if to_folder else output, name, arguments.write_labels
            )
    if failures:
        raise InputError(f"{failures} of {len(labels)} labels could not be spoken; the rest are in {output}.")
    return 0


def _single_output(output: Path | None) -> Path:
    if output is None and sys.stdout.isatty():
        names: Iterator[Path] = (Path("speech.wav" if n == 1 else f"speech-{n}.wav") for n in count(1))
        output = next(name for name in names if not name.exists())
        log.info(f"Writing {output}; -o chooses another file.")
    if output is None or output == STANDARD:
        return STANDARD
    if output.suffix.lower() in (".mp3", ".ogg", ".opus", ".flac", ".m4a", ".spssx", ".htsvoice"):
        raise InputError(f"{output}: speech is written as WAV; end the name in .wav.")
    require_writable(output)
    return output


def _write(speech: Iterable["Speech"], output: Path, name: str, label_folder: Path | None) -> None:
    from spssx.voice._speech import format_phones
    from spssx.voice._wav import write_blocks

    blocks = iter(speech)
    first = next(blocks)  # so that text with nothing to say writes nothing
    with ExitStack() as files:
        labels = label_folder and files.enter_context(atomic_file(file_in(label_folder, name, ".lab")))

        def samples() -> Iterator["Floats"]:
            for block in chain([first], blocks):
                if labels:
                    labels.write(format_phones(block.phones).encode())
                yield block.samples

        file = sys.stdout.buffer if output == STANDARD else files.enter_context(atomic_file(output))
        write_blocks(file, samples(), first.rate)
