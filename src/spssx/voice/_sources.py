"""Where the text or the labels to speak come from."""

from collections.abc import Iterator, Mapping
from pathlib import Path
from typing import BinaryIO

from spssx._errors import InputError
from spssx.context._label import Label
from spssx.context._label_file import read_master_labels
from spssx.context._text_file import decode_text


def arriving_lines(file: BinaryIO, where: str, language: str | None) -> Iterator[str]:
    """UTF-8 lines as they arrive. Any other encoding is told from all the rest, as a text file's is."""
    for number, line in enumerate(file):
        try:
            text = line.decode("utf-8-sig")
        except UnicodeDecodeError:
            text = "\0"
        if "\0" in text:
            yield from decode_text(b"\n" * number + line + file.read(), where, language).split("\n")[number:]
            return
        yield text.rstrip("\r\n")


def find_labels(path: Path, ids: Path | None) -> tuple[Mapping[str, Path | Label], bool]:
    """The labels by name, and whether `path` is of a kind that holds many: a folder or a master label file."""
    labels: Mapping[str, Path | Label]
    if path.is_dir():
        files = (file for file in sorted(path.iterdir()) if not file.name.startswith("."))
        labels = {file.stem: file for file in files if file.suffix.lower() == ".lab"}
        if not labels:
            raise InputError(f"{path} holds no .lab file; give the folder that the labels are in.")
    elif path.suffix.lower() == ".mlf":
        labels = read_master_labels(path)
    elif ids is None:
        return {path.stem: path}, False
    else:
        raise InputError(f"{path} is not a folder or a master label file, which --ids would choose from.")
    if ids is None:
        return labels, True
    from spssx.corpus._names import read_names

    names = [n if n in labels or Path(n).stem not in labels else Path(n).stem for n in read_names(ids)]
    if missing := [name for name in names if name not in labels]:
        more = f" and {len(missing) - 1} more" if missing[1:] else ""
        raise InputError(f"{ids} names '{missing[0]}'{more}, with no label in {path}; correct the list.")
    return {name: labels[name] for name in names}, True
