"""Finding a corpus's transcripts among its files."""

from pathlib import Path

from spssx._errors import InputError
from spssx._text_file import read_text
from spssx.corpus._files import NOTICES, CorpusFiles
from spssx.corpus._recording import reason_of
from spssx.corpus._table import Transcripts, read_table

TABLE_SUFFIXES = (".csv", ".tsv", ".tab", ".psv", ".data", ".txt")
USUAL_TABLES = ("metadata.csv", "txt.done.data")
TEXT_FOLDERS = ("txt", "text", "texts", "transcripts", "prompts")


def find_transcripts(files: CorpusFiles, table: Path | None, language: str | None) -> Transcripts:
    """The source that covers the most recordings decides; the others fill its gaps."""
    sources, errors = [], []
    for path in [table] if table else _possible_tables(files):
        try:
            sources.append(read_table(path, files.names, language))
        except (InputError, OSError) as error:
            errors.append(reason_of(error))
    if not table:
        sources += [_files_beside(files, suffix, language) for suffix in (".txt", ".lab")]
    sources.sort(key=lambda source: -len(files.names.names & source.texts.keys()))
    if not sources or not files.names.names & sources[0].texts.keys():
        raise InputError(errors[0] if errors else _nothing_found(files, table))
    main = sources[0]
    for other in sources[1:]:
        _fill_gaps(main, other, files)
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
    for file in files.ending(suffix):
        top = files.folders_of(file)[:1]
        if file.parent not in folders and top and top[0] not in TEXT_FOLDERS:
            continue
        if name := files.owner_of(file):
            try:
                found.add(name, read_text(file, language), str(file))
            except (InputError, OSError) as error:
                found.texts[name], found.faults[name] = "", reason_of(error)
        elif file.stem.lower() not in (*NOTICES, "readme", "rate"):
            found.warnings.append(f"{file} is not used: no recording has its name.")
    return found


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
