"""Speak text, documents or HTS labels."""

import atexit
import gc
import sys
from argparse import ArgumentParser, Namespace
from dataclasses import replace
from pathlib import Path
from typing import TYPE_CHECKING, Any

from spssx._errors import InputError, log
from spssx._output import file_in, require_distinct, require_writable
from spssx._progress import showing_progress, track
from spssx.cli._aloud import aloud
from spssx.cli._arguments import positive
from spssx.cli._speech_output import AUDIOBOOK_SUFFIX, STANDARD, names_folder, single_output, write_speech

if TYPE_CHECKING:
    from spssx.cli._subtitles import Subtitles
    from spssx.documents._narration import Recording
    from spssx.voice._voice import Voice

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
    add(
        "-f",
        "--file",
        type=Path,
        nargs="+",
        action="extend",
        metavar="FILE",
        help="text, EPUB, HTML, DOCX, ODT, RTF or PDF; several are read in turn",
    )
    add("--labels", type=Path, metavar="FILE_OR_DIR", help="a label file, a master label file or a folder")
    add("--ids", type=Path, metavar="LIST", help="a file naming the labels to speak")
    add("-v", "--voice", type=Path, metavar="VOICE", help="a voice's name or file (default: built in)")
    add(
        "-o",
        "--output",
        metavar="FILE_OR_DIR",
        help="a .wav, .flac, .ogg, .opus or .mp3 file, an .m4b audiobook, a folder, or '-' for stdout",
    )
    add("--title", help="an audiobook's title (default: the document's)")
    add("--author", help="an audiobook's author (default: the document's)")
    add("--cover", type=Path, metavar="PICTURE", help="an audiobook's cover (default: the document's)")
    add("--jobs", type=positive, metavar="N", help="an audiobook's parallel jobs (default: one a core)")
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
        _show_text(voice, arguments)
        return 0
    for output in filter(None, (arguments.output, arguments.subtitles)):
        require_distinct(Path(output), *(arguments.file or ()), arguments.cover)
    if _makes_audiobook(arguments):
        _make_audiobook(voice, arguments, controls)
    else:
        _say_text(voice, arguments, controls)
    return 0


def _show_text(voice: "Voice", arguments: Namespace) -> None:
    from spssx.cli._texts import each_in_turn, texts_of

    texts = texts_of(arguments, voice._language)
    for line in each_in_turn(
        texts,
        lambda text: voice._shown((line + "\n" for line in text.lines), arguments.lexicon, arguments.plain),
    ):
        print(line, flush=True)


def _say_text(voice: "Voice", arguments: Namespace, controls: dict[str, Any]) -> None:
    from spssx.cli._texts import Reading, texts_of

    output = _single_output(arguments)
    name = "speech" if output is None or output == STANDARD else output.stem
    subtitles = _subtitles(arguments)
    reading = Reading(texts_of(arguments, voice._language), subtitles)
    with (
        aloud(arguments, output, controls.get("rate", voice.rate)) as played,
        showing_progress(reading.characters > 0),
    ):
        blocks = reading.blocks(voice, arguments.lexicon, controls)
        write_speech(played(blocks), output, name, arguments.write_labels)


def _makes_audiobook(arguments: Namespace) -> bool:
    if arguments.labels or arguments.show_text or arguments.output is None:
        return False
    if names_folder(arguments.output):
        return arguments.text in ([], ["-"])
    return Path(arguments.output).suffix.lower() == AUDIOBOOK_SUFFIX


def _make_audiobook(voice: "Voice", arguments: Namespace, controls: dict[str, Any]) -> None:
    from spssx._workers import Workers
    from spssx.cli._texts import documents_of
    from spssx.documents._audiobook import write_folder, write_m4b
    from spssx.documents._book import book_of, cover_picture
    from spssx.documents._narration import Narrator

    output = Path(arguments.output)
    to_folder = names_folder(arguments.output)
    require_writable(output, folder=to_folder)
    subtitles = _subtitles(arguments)
    given = {"title": arguments.title, "author": arguments.author}
    if arguments.cover:
        given["cover"] = cover_picture(arguments.cover.read_bytes(), str(arguments.cover))
    book = book_of(
        documents_of(arguments, voice._language), output.resolve().name if to_folder else output.stem
    )
    book = replace(book, **{name: value for name, value in given.items() if value is not None})
    narrator = Narrator(voice, arguments.lexicon, controls, Workers(arguments.jobs))

    def add_cues(recording: "Recording", start: float) -> None:
        if subtitles:
            passage = recording.passage
            subtitles.add(passage.text, recording.words, start, book.chapters[passage.chapter].ssml)

    with showing_progress(sys.stderr is not None and sys.stderr.isatty()):
        if to_folder:
            write_folder(book, narrator, output)
        else:
            seconds = write_m4b(book, narrator, output, add_cues if subtitles else None)
            if subtitles:
                subtitles.write(seconds)


def _single_output(arguments: Namespace) -> Path | None:
    return None if arguments.play and arguments.output is None else single_output(arguments.output)


def _subtitles(arguments: Namespace) -> "Subtitles | None":
    if not arguments.subtitles:
        return None
    from spssx.cli._subtitles import Subtitles

    return Subtitles(arguments.subtitles)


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
    if _makes_audiobook(arguments):
        if arguments.play or arguments.write_labels:
            error("--play and --write-labels do not go with an audiobook; name a .wav or .mp3 file")
        if arguments.subtitles and names_folder(arguments.output):
            error("--subtitles needs one file of sound, such as -o book.m4b, and not a folder")
    elif (arguments.title or arguments.author or arguments.cover) and not arguments.show_text:
        error("--title, --author and --cover go with an audiobook: -o book.m4b, or -o DIR/")
    controls = {name: value for name in CONTROLS if (value := getattr(arguments, name)) is not None}
    try:
        parse_controls(controls)
    except InputError as wrong:
        error("--" + str(wrong).removeprefix("speaking: ").replace("_", "-"))
    switches = {
        name: not getattr(arguments, f"no_{name}") for name in ("gv", "sharpening", "echo", "question_rise")
    }
    return controls | switches | {"plain": arguments.plain}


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
            require_distinct(file_in(arguments.write_labels, name, ".lab"), source)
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
