"""Speak text, or HTS labels."""

import atexit
import gc
import os
import sys
from argparse import ArgumentParser, Namespace
from collections.abc import Iterable, Iterator
from io import BufferedIOBase
from pathlib import Path
from typing import TYPE_CHECKING, Any, cast

from spssx._errors import InputError, log
from spssx._output import file_in, require_writable
from spssx._progress import meter, showing_progress, track
from spssx.cli._aloud import aloud
from spssx.cli._speech_output import STANDARD, names_folder, single_output, write_speech

if TYPE_CHECKING:
    from spssx.voice._speech import Speech
    from spssx.voice._voice import Voice

BOOK_BYTES = range(2000, 1 << 26)  # a book is read whole first, to know its length
CONTROLS = {
    "speed": (float, "X", "times the normal speed, from 0.5 to 8"),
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
    add("-v", "--voice", type=Path, metavar="VOICE", help="a voice's name or file (default: built in)")
    add(
        "-o",
        "--output",
        metavar="FILE_OR_DIR",
        help="a .wav, .flac, .ogg, .opus or .mp3 file, a folder, or '-' for stdout",
    )
    add("--play", action="store_true", help="play it; a file is then written only with -o")
    add("--subtitles", type=Path, metavar="FILE", help="write subtitles, as .srt or .vtt")
    add("--lexicon", type=Path, metavar="FILE", help="pronunciations that override the voice's")
    add("--plain", action="store_true", help="read <speak> as text, and not as SSML")
    add("--show-text", action="store_true", help="print the words and their IPA, and make no sound")
    add("--keep-timing", action="store_true", help="use the labels' phone durations")
    add("--no-gv", action="store_true", help="turn off the next three at once")
    add(
        "--no-sharpening",
        action="store_true",
        help="turn off global variance, the postfilter and the refiner",
    )
    add("--no-echo", action="store_true", help="turn off the echo of a voice that has one")
    add("--no-question-rise", action="store_true", help="let a yes-or-no question end as the model says")
    add("--write-labels", type=Path, metavar="DIR", help="write the timed labels that were spoken")
    for name, (kind, metavar, meaning) in CONTROLS.items():
        add(f"--{name.replace('_', '-')}", type=kind, metavar=metavar, help=meaning)


def run(arguments: Namespace) -> int:
    atexit.register(gc.freeze)  # collecting garbage on the way out takes a tenth of the time to say a word
    from spssx.voice._voice import Voice

    controls = _checked_controls(arguments)
    if arguments.write_labels:
        require_writable(arguments.write_labels, folder=True)
    voice = Voice.load(arguments.voice)
    if arguments.labels:
        return _say_labels(voice, arguments, controls)
    if arguments.show_text:
        for line in voice._shown(_text(arguments, voice._language), arguments.lexicon, arguments.plain):
            print(line, flush=True)
    else:
        _say_text(voice, arguments, controls)
    return 0


def _say_text(voice: "Voice", arguments: Namespace, controls: dict[str, Any]) -> None:
    output = _single_output(arguments)
    name = "speech" if output is None or output == STANDARD else output.stem
    for written in output, arguments.subtitles:
        _keep(arguments.file, written)
    lines: Iterable[str] = _text(arguments, voice._language)
    characters = 0
    if _is_book(arguments):
        lines = list(lines)
        characters = sum(len(line) + 1 for line in lines)
    if arguments.subtitles:
        from spssx.cli._subtitles import Subtitles

        subtitles = Subtitles(arguments.subtitles, plain=controls.get("plain", False))
        blocks = subtitles.writing(
            voice.stream(subtitles.reading(lines), lexicon=arguments.lexicon, **controls)
        )
    else:
        blocks = voice.stream(lines, lexicon=arguments.lexicon, **controls)
    with (
        aloud(arguments, output, controls.get("rate", voice.rate)) as played,
        showing_progress(characters > 0),
    ):
        write_speech(played(_under_a_bar(blocks, characters)), output, name, arguments.write_labels)


def _single_output(arguments: Namespace) -> Path | None:
    return None if arguments.play and arguments.output is None else single_output(arguments.output)


def _is_book(arguments: Namespace) -> bool:
    """Whether there is a file long enough for a progress bar, and a terminal to show it on."""
    if sys.stderr is None or not sys.stderr.isatty() or arguments.text not in ([], ["-"]):
        return False
    try:
        return os.stat(0 if arguments.file in (None, STANDARD) else arguments.file).st_size in BOOK_BYTES
    except OSError:
        return False


def _under_a_bar(blocks: Iterable["Speech"], characters: int) -> Iterator["Speech"]:
    with meter("Speaking" if characters else "", characters) as reach:
        for block in blocks:
            if block.words and block.words[-1].characters:
                reach(block.words[-1].characters[1])
            yield block


def _checked_controls(arguments: Namespace) -> dict[str, Any]:
    from spssx.voice._controls import parse_controls

    error = arguments.parser.error
    sources = sum(map(bool, (arguments.text, arguments.file, arguments.labels)))
    if sources > 1 or (not sources and (sys.stdin is None or sys.stdin.isatty())):
        error("give one of TEXT, --file and --labels, or pipe text in")
    if (arguments.ids or arguments.keep_timing) and not arguments.labels:
        error("--ids and --keep-timing go with --labels")
    if arguments.subtitles and arguments.labels:
        error("--subtitles needs text; labels hold no words")
    if arguments.labels and (arguments.lexicon or arguments.show_text):
        error("--lexicon and --show-text need text; labels hold no words")
    controls = {name: value for name in CONTROLS if (value := getattr(arguments, name)) is not None}
    try:
        parse_controls(controls)
    except InputError as wrong:
        error("--" + str(wrong).removeprefix("speaking: ").replace("_", "-"))
    switches = {
        name: not getattr(arguments, f"no_{name}") for name in ("gv", "sharpening", "echo", "question_rise")
    }
    return controls | switches | {"plain": arguments.plain}


def _text(arguments: Namespace, language: str | None) -> Iterator[str]:
    from spssx._text_stream import stream_lines

    if arguments.file not in (None, STANDARD):
        with arguments.file.open("rb") as file:
            yield from stream_lines(file, str(arguments.file), language)
    elif arguments.text in ([], ["-"]):
        yield from stream_lines(cast(BufferedIOBase, sys.stdin.buffer), "stdin", language)
    else:
        yield from " ".join(arguments.text).splitlines()


def _keep(source: object, output: Path | None) -> None:
    if (
        isinstance(source, Path)
        and source.is_file()
        and output
        and output.is_file()
        and source.samefile(output)
    ):
        raise InputError(f"{source} is to be spoken, and would be overwritten; write somewhere else.")


def _say_labels(voice: "Voice", arguments: Namespace, controls: dict[str, Any]) -> int:
    from spssx.corpus._label_folders import find_labels

    labels, many = find_labels(arguments.labels, arguments.ids)
    if many and (arguments.output == "-" or (arguments.output is None and not arguments.play)):
        arguments.parser.error("several labels need a folder to speak into: -o DIR")
    output: Path | None
    if to_folder := (many and arguments.output is not None) or names_folder(arguments.output):
        require_writable(output := Path(arguments.output), folder=True)
    else:
        output = _single_output(arguments)
    if arguments.write_labels:
        for name, source in labels.items():
            _keep(source, file_in(arguments.write_labels, name, ".lab"))
    failures = 0
    with (
        aloud(arguments, output, controls.get("rate", voice.rate)) as played,
        showing_progress(many and sys.stderr.isatty()),
    ):
        for name, source in track(labels.items(), "Speaking", len(labels)):
            try:
                if isinstance(source, InputError):
                    raise source
                speech = voice.speak_labels(source, keep_timing=arguments.keep_timing, **controls)
            except InputError as error:
                reason = str(error) if name in str(error) else f"{name}: {error}"
                if not many:
                    raise InputError(reason) from None
                log.warning(reason)
                failures += 1
                continue
            file = file_in(output, name, ".wav") if output and to_folder else output
            write_speech(played([speech]), file, name, arguments.write_labels)
    if failures:
        rest = f"; the rest are in {output}" if output else ""
        raise InputError(f"{failures} of {len(labels)} labels could not be spoken{rest}.")
    return 0
