"""Registers the output module with a user's Speech Dispatcher, and changes nothing else.

The server loads every module in the user's own folder, unless its configuration has an AddModule line; so a
link there is usually all it takes. Whatever more is needed goes between two marks in the user's speechd.conf.
"""

import os
import re
import shutil
from glob import glob
from pathlib import Path

from spssx import _core
from spssx._errors import InputError
from spssx._output import atomic_file

MODULE = Path(_core.__file__).with_name("bin") / "sd_spssx"

_BEGIN, _END = b"# spssx: from here. `spssx speechd unregister` removes these lines.", b"# spssx: to here."
_OURS = re.compile(b"\n?" + re.escape(_BEGIN) + b".*?" + re.escape(_END) + b"(?:\r?\n)?", re.DOTALL)
_DIRECTIVE = re.compile(rb"^[ \t]*(AddModule|Include)[ \t]+[\"']?([^\"'\r\n]*)", re.MULTILINE | re.IGNORECASE)
_DEEPEST_INCLUDE = 8


def register(default: bool) -> Path:
    if not MODULE.is_file():
        raise InputError("this installation has no Speech Dispatcher module; it is built on Linux and macOS.")
    link, system = _link(), _system_configuration()
    if os.path.lexists(link) and not link.is_symlink():
        raise InputError(f"{link} is in the way; remove it, and register again.")
    own = _own_lines()
    lines = []
    if _lists_modules(own if own is not None else _content(system), system.parent):
        lines.append(b'AddModule "spssx" ' + _quoted(link) + b' "spssx.conf"')
    if default:
        lines.append(b"DefaultModule spssx")
    if lines and own is None and system.is_file():  # a user's file replaces the system's
        lines.insert(0, b"Include " + _quoted(system))
    link.parent.mkdir(parents=True, exist_ok=True)
    _save(own, lines)
    link.unlink(missing_ok=True)
    link.symlink_to(MODULE)
    return link.parent.resolve() / link.name


def unregister() -> bool:
    """Whether there was anything to undo."""
    changed = _save(_own_lines(), [])
    if linked := (link := _link()).is_symlink():
        link.unlink()
    return changed or linked


def _folder(variable: str, otherwise: str) -> Path:
    return Path(os.environ.get(variable) or Path.home() / otherwise)


def _link() -> Path:
    # The server's own spelling: it finds nothing unless the data folder exists too.
    return _folder("XDG_DATA_HOME", ".local/share") / "../libexec/speech-dispatcher-modules/sd_spssx"


def _user_configuration() -> Path:
    return _folder("XDG_CONFIG_HOME", ".config") / "speech-dispatcher/speechd.conf"


def _system_configuration() -> Path:
    if not (server := shutil.which("speech-dispatcher")):
        raise InputError("Speech Dispatcher is not installed; install the package speech-dispatcher first.")
    beside = Path(server).resolve().parents[1] / "etc/speech-dispatcher/speechd.conf"
    return beside if beside.is_file() else Path("/etc/speech-dispatcher/speechd.conf")


def _content(path: Path) -> bytes:
    return path.read_bytes() if path.is_file() else b""


def _own_lines() -> bytes | None:
    """The user's configuration without our part. None if they have written none."""
    if not (path := _user_configuration()).exists():
        return None
    content = path.read_bytes()
    if content.startswith(_BEGIN):  # we made the file; what they added since relies on our Include
        rest, included = _OURS.sub(b"", content), re.search(rb"^Include .*\n", content, re.MULTILINE)
        return (included[0] if included else b"") + rest if rest.strip() else None
    return _OURS.sub(lambda ours: b"\n" * _parts_lines(ours), content)


def _parts_lines(ours: re.Match[bytes]) -> bool:
    """Whether the lines before and after our part would run together without it."""
    before, after = ours.string[: ours.start()], ours.string[ours.end() :]
    return bool(before and after) and not before.endswith(b"\n")


def _lists_modules(configuration: bytes, folder: Path, depth: int = 0) -> bool:
    for directive, value in _DIRECTIVE.findall(configuration):
        if directive.lower() == b"addmodule":
            return True
        included = glob(os.fsdecode(value.strip()), root_dir=folder) if depth < _DEEPEST_INCLUDE else []
        if any(_lists_modules(_content(folder / name), folder, depth + 1) for name in included):
            return True
    return False


def _quoted(path: Path) -> bytes:
    if re.search(r"[\r\n]|\$\{", str(path)):
        raise InputError(f"{str(path)!r} cannot be named in speechd.conf; choose a plainer folder.")
    return b'"' + re.sub(rb'(["\\])', rb"\\\1", os.fsencode(path)) + b'"'


def _save(own: bytes | None, lines: list[bytes]) -> bool:
    """Whether the file changed."""
    path, ours = _user_configuration(), b"\n".join([_BEGIN, *lines, _END, b""])
    content = own if not lines else ours if own is None else own + b"\n" + ours
    if content == (path.read_bytes() if path.exists() else None):
        return False
    if content is None:
        path.unlink()
    else:
        with atomic_file(path) as file:
            file.write(content)
    return True
