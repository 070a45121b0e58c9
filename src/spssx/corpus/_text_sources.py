"""Finding a corpus's transcripts among its files."""

from pathlib import Path

from spssx._errors import InputError
from spssx.corpus._files import NOTICES, CorpusFiles, tag_of
from spssx.corpus._recording import MAX_SECONDS, PASSAGE_LENGTH, PASSAGE_SECONDS, lasts_over, reason_of
from spssx.corpus._subtitles import SUBTITLE_SUFFIXES, read_written
from spssx.corpus._table import Transcripts, read_table

TABLE_SUFFIXES = (".csv", ".tsv", ".tab", ".psv", ".data", ".txt")
USUAL_TABLES = ("metadata.csv", "txt.done.data")
TEXT_FOLDERS = ("txt", "text", "texts", "transcripts", "prompts")
_REJECTED_TABLES = ("invalidated", "rejected")  # Common Voice lists the clips that listeners voted down
_NOT_TRANSCRIPTS = (*NOTICES, "readme", "rate")


def find_transcripts(files: CorpusFiles, table: Path | None, language: str | None) -> Transcripts:
    """The source that covers the most recordings decides; the others fill its gaps."""
    sources, errors = [], []
    rejected: dict[str, str] = {}
    for path in [table] if table else _possible_tables(files):
        try:
            sources.append(read_table(path, files.names, language))
        except (InputError, OSError) as error:
            errors.append(reason_of(error))
            continue
        if not table and path.stem.lower() in _REJECTED_TABLES:
            rejected |= dict.fromkeys(sources.pop().texts, f"{path} lists it as rejected.")
    if not table:
        sources += [_files_beside(files, suffix, language) for suffix in (".txt", ".lab", *SUBTITLE_SUFFIXES)]
    sources.sort(key=lambda source: -len(files.names.names & source.texts.keys()))
    paired = [
        text for source in sources[:1] for name, text in source.texts.items() if name in files.recordings
    ]
    # A heading such as "Chapter 1: Rain" can pass for a row, but is far too short for its recording.
    doubtful = not table and sum(map(len, paired)) <= PASSAGE_LENGTH * len(paired)
    if doubtful and (book := _one_text_for_all(files, language, MAX_SECONDS if paired else PASSAGE_SECONDS)):
        return book
    if not paired and not rejected:
        raise InputError(errors[0] if errors else _nothing_found(files, table))
    main = sources[0]
    for other in sources[1:]:
        _fill_gaps(main, other, files)
    main.faults |= rejected
    if files.names.names - main.texts.keys():
        main.warnings += errors
    return main


def _possible_tables(files: CorpusFiles) -> list[Path]:
    folders = {files.root, files.root / "etc", *(audio.parent for audio in files.recordings.values())}
    tables = [
        file
        for file in files.ending(*TABLE_SUFFIXES)
        if (file.parent in folders or files.folders_of(file) in [(folder,) for folder in TEXT_FOLDERS])
        and file.stem.lower() not in (*NOTICES, "readme")
        and not (file.suffix.lower() == ".txt" and files.owner_of(file))
    ]
    return sorted(tables, key=lambda file: file.name.lower() not in USUAL_TABLES)


def _files_beside(files: CorpusFiles, suffix: str, language: str | None) -> Transcripts:
    found = Transcripts(f"the {suffix} files")
    folders = {audio.parent for audio in files.recordings.values()}
    tags: dict[str, str] = {}
    for file in sorted(files.ending(suffix), key=lambda file: _rank(tag_of(file), language)):
        top = files.folders_of(file)[:1]
        if file.parent not in folders and top and top[0] not in TEXT_FOLDERS:
            continue
        if name := files.owner_of(file):
            if tags.setdefault(name, tag_of(file)) != tag_of(file):
                continue
            if suffix in SUBTITLE_SUFFIXES:
                found.running.add(name)
            try:
                found.add(name, read_written(file, language), str(file))
            except (InputError, OSError) as error:
                found.texts[name], found.faults[name] = "", reason_of(error)
        elif file.stem.lower() not in _NOT_TRANSCRIPTS:
            found.warnings.append(f"{file} is not used: no recording has its name.")
    return found


def _rank(tag: str, language: str | None) -> tuple[bool, bool, bool]:
    """Of a recording's several texts, the first is used. Normalised text has numbers as they were said."""
    other_language = tag[1:].lower().split("-")[0] != (language or "en").lower().split("-")[0]
    return not tag.lower().startswith(".norm"), bool(tag), other_language


def _one_text_for_all(files: CorpusFiles, language: str | None, seconds: float) -> Transcripts | None:
    """A book beside its recordings, whatever their names, if most last over `seconds`."""
    texts = [f for f in files.ending(".txt", *SUBTITLE_SUFFIXES) if f.stem.lower() not in _NOT_TRANSCRIPTS]
    sample = list(files.recordings.values())[:: len(files.recordings) // 6 + 1]
    if len(texts) != 1 or files.owner_of(texts[0]):
        return None
    if 2 * sum(lasts_over(seconds, audio) for audio in sample) < len(sample):
        return None
    text, names = read_written(texts[0], language), files.recordings
    same = dict.fromkeys(names, text)
    return Transcripts(str(texts[0]), same, written=same, running=set(names))


def _fill_gaps(main: Transcripts, other: Transcripts, files: CorpusFiles) -> None:
    recorded = [name for name in other.texts if name in files.recordings]
    if differing := [
        name for name in recorded if main.texts.get(name, other.texts[name]) != other.texts[name]
    ]:
        main.warnings.append(
            f"The text of {len(differing)} recordings, such as {differing[0]}, differs between "
            f"{main.source} and {other.source}; that of {main.source} is used."
        )
    if gaps := [name for name in recorded if name not in main.texts]:
        main.texts |= {name: other.texts[name] for name in gaps}
        main.written |= {name: other.written[name] for name in gaps if name in other.written}
        main.running |= other.running.intersection(gaps)
        main.faults |= {name: other.faults[name] for name in gaps if name in other.faults}
        main.warnings += other.warnings


def _nothing_found(files: CorpusFiles, table: Path | None) -> str:
    name = next(iter(files.recordings))
    if tables := [table] if table else [t for t in _possible_tables(files) if t.suffix.lower() != ".txt"]:
        return (
            f"{tables[0]}: no row has both a recording's name and its text; write rows like '{name}|Hello.'"
        )
    if sheets := files.ending(".xlsx", ".xls", ".ods"):
        return f"{sheets[0]}: spssx does not read workbooks; save it as CSV in UTF-8."
    return (
        f"{files.root}: it has no transcripts; write what is said in {name}.txt beside each recording, "
        f"or in metadata.csv as rows like '{name}|Hello.'"
    )
