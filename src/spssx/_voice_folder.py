"""The user's own voices, which have names. The native programs look in the same folder."""

import os
from pathlib import Path

from spssx._errors import InputError, suggest

SUFFIXES = (".spssx", ".htsvoice")  # of two files with one name, the first is the voice
BUILT_IN = "built-in"  # what screen readers call the built-in voice
_DEFAULTS = "default.txt"


def voice_folder() -> Path:
    if chosen := os.environ.get("SPSSX_VOICES"):
        return Path(chosen)
    from platformdirs import user_data_dir

    return Path(user_data_dir("spssx", appauthor=False), "voices")


def named_voices() -> dict[str, Path]:
    folder = voice_folder()
    files = [file for suffix in reversed(SUFFIXES) for file in folder.glob(f"[!.]*{suffix}")]
    return dict(sorted({file.stem: file for file in files if file.is_file()}.items()))


def default_voices() -> list[str]:
    """The names chosen for screen readers, the latest first. Each serves its own language."""
    try:
        content = (voice_folder() / _DEFAULTS).read_text("utf-8-sig", errors="replace")
    except FileNotFoundError:
        return []
    return [line.strip() for line in content.split("\n") if line.strip()]


def set_default(name: str, chosen: bool = True) -> None:
    """Puts a name first among the defaults, or takes it from them."""
    from spssx._output import write_text

    earlier = default_voices()
    others = [other for other in earlier if other != name]
    names = [name, *others] if chosen else others
    if names != earlier:
        write_text(voice_folder() / _DEFAULTS, "".join(f"{each}\n" for each in names))


def is_name(text: str) -> bool:
    """Whether a voice could be stored under it, on any system."""
    forbidden = any(sign in '/\\:*?"<>|' or not sign.isprintable() for sign in text)
    plain = text == text.strip() and not text.startswith((".", "-")) and not text.lower().endswith(SUFFIXES)
    return plain and not forbidden and 0 < len(text.encode()) <= 200


def find_voice(name_or_path: str | os.PathLike[str]) -> Path:
    """A file wins over a name, but a folder, such as the one with the voice's recordings, does not."""
    given, path = os.fspath(name_or_path), Path(name_or_path)
    if not is_name(given) or (os.path.exists(path) and not path.is_dir()):
        return path
    voices = named_voices()
    if given in voices or path.is_dir():
        return voices.get(given, path)
    remedy = (
        suggest(given, voices) if voices else "name a voice file, or add one with `spssx voices add FILE`."
    )
    raise InputError(f"{given}: there is no such file, and no voice of that name; {remedy}")
