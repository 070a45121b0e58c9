"""Which labels a path stands for: one file, a folder of them, or a master label file."""

from collections.abc import Mapping
from pathlib import Path

from spssx._errors import InputError
from spssx.corpus._master_labels import read_master_labels
from spssx.voice._label import Label


def find_labels(path: Path, ids: Path | None) -> tuple[Mapping[str, Path | Label | InputError], bool]:
    """The labels by name, and whether `path` holds many, as a folder or a master label file does."""
    labels: Mapping[str, Path | Label | InputError]
    if path.is_dir():
        files = (file for file in sorted(path.iterdir()) if not file.name.startswith("."))
        labels = {file.stem: file for file in files if file.suffix.lower() == ".lab"}
        if not labels:
            raise InputError(f"{path} holds no .lab file; give the folder that the labels are in.")
    elif path.suffix.lower() == ".mlf":
        malformed: dict[str, str] = {}
        sound = read_master_labels(path, malformed)
        labels = {**sound, **{name: InputError(reason) for name, reason in malformed.items()}}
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
