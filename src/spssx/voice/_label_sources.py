"""Which labels a path stands for: one file, a folder of them, or a master label file."""

from collections.abc import Mapping
from pathlib import Path

from spssx._errors import InputError
from spssx.context._label import Label
from spssx.context._label_file import read_master_labels


def find_labels(path: Path, ids: Path | None) -> tuple[Mapping[str, Path | Label], bool]:
    """The labels by name, and whether `path` is of a kind that holds many."""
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

    names = [
        name if name in labels or Path(name).stem not in labels else Path(name).stem
        for name in read_names(ids)
    ]
    # A name with no label points to the file that is missing, and is reported when that is read.
    return {name: labels.get(name, path / f"{name}.lab") for name in names}, True
