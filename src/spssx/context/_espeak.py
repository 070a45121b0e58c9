"""espeak-ng, through its C interface. It is GPL, so it is loaded only when text is phonemised."""

import atexit
import ctypes
import os
import re
import threading
from functools import cache

from spssx._errors import InputError, suggest

SEPARATOR = "\t"  # between the phonemes of a word

_SYNCHRONOUS, _DONT_EXIT, _UTF8, _IPA = 2, 0x8000, 1, 2
_LONGEST_DATA_PATH = 140  # espeak-ng silently cuts a longer one
_OFTEN_MISSING = ("fo", "kaa", "xex")

# The library keeps its voice and its buffers in globals.
_lock = threading.RLock()
_selected: bytes | None = None


class _Voice(ctypes.Structure):
    _fields_ = (("name", ctypes.c_char_p), ("languages", ctypes.c_void_p), ("identifier", ctypes.c_char_p))


def phonemise(text: str, language: str, *, ipa: bool = True) -> str:
    """Words separated by spaces, in IPA or in espeak-ng's own notation."""
    global _selected
    if language == "kl":  # Greenlandic's words for numbers such as 888 overrun a buffer in espeak-ng 1.52
        text = re.sub(r"\d[\d.,]{2,}", lambda number: " ".join(number[0]), text)
    with _lock:
        library, voice = _library(), _voices()[find_language(language)][1]
        if voice != _selected:
            _selected = None
            if library.espeak_SetVoiceByName(voice):
                raise InputError(f"espeak-ng cannot load the language '{language}'; use 'letters' instead.")
            _selected = voice
        # Without the space, a last character that was read ahead would open the next call's text.
        buffer = ctypes.create_string_buffer(text.encode() + b" ")
        position, clauses = ctypes.c_void_p(ctypes.addressof(buffer)), []
        while position.value:
            mode = _IPA * ipa | ord(SEPARATOR) << 8
            if (clause := library.espeak_TextToPhonemes(ctypes.byref(position), _UTF8, mode)) is None:
                break
            clauses.append(clause)
    return b" ".join(clauses).decode(errors="ignore")


def languages() -> list[str]:
    with _lock:
        return sorted(_voices())


def find_language(asked: str) -> str:
    """espeak-ng's code for a language, which may be written as a locale (`en_US`, `ru-RU`)."""
    with _lock:
        voices = _voices()
    code = asked.strip().lower().replace("_", "-")
    if code in voices:
        return code
    base = code.partition("-")[0]
    if base in voices and (code == f"{base}-{base}" or not any(c.startswith(f"{base}-") for c in voices)):
        return base
    names = {name.lower(): known for known, (name, _) in sorted(voices.items(), key=lambda v: -len(v[0]))}
    names = {name.split(" (")[0]: known.partition("-")[0] for name, known in names.items()} | names
    advice = suggest(code, [*voices, *names, "letters"])
    if (nearest := advice.partition("'")[2][:-2]) in names.keys() - voices.keys():
        advice = f"did you mean '{names[nearest]}' ({nearest.title()})?"
    elif advice.startswith("choose"):
        advice = f"choose from {', '.join(sorted(voices))}."
    raise InputError(f"There is no language '{asked}'; {advice} For one that espeak-ng lacks, use 'letters'.")


@cache
def _library() -> ctypes.CDLL:
    try:
        import espeakng_loader

        library, data = ctypes.CDLL(espeakng_loader.get_library_path()), espeakng_loader.get_data_path()
    except (ImportError, OSError, RuntimeError) as error:
        raise InputError(f"espeak-ng cannot be loaded ({error}); reinstall espeakng-loader.") from None
    library.espeak_TextToPhonemes.restype = ctypes.c_char_p
    library.espeak_ListVoices.restype = ctypes.POINTER(ctypes.POINTER(_Voice))
    if library.espeak_Initialize(_SYNCHRONOUS, 0, os.fsencode(_short_path(data)), _DONT_EXIT) <= 0:
        raise InputError(f"espeak-ng cannot read its data in {data}; reinstall espeakng-loader.")
    return library


def _short_path(data: str) -> str:
    if len(os.fsencode(data)) <= _LONGEST_DATA_PATH:
        return data
    import shutil
    import tempfile

    folder = tempfile.mkdtemp(prefix="spssx-")
    atexit.register(shutil.rmtree, folder, ignore_errors=True)
    link = os.path.join(folder, "espeak-ng-data")
    try:
        os.symlink(data, link)
    except OSError:  # Windows lets few users make links
        shutil.copytree(data, link)
    return link


@cache
def _voices() -> dict[str, tuple[str, bytes]]:
    """For each language code, the name and the file of the voice that claims it most strongly."""
    listed, claims, index = _library().espeak_ListVoices(None), [], 0
    while listed[index]:
        voice = listed[index].contents
        address = voice.languages
        while entry := ctypes.string_at(address):  # a byte of priority, then the code
            claims.append((entry[0], entry[1:].decode().lower(), voice.name.decode(), voice.identifier))
            address += len(entry) + 1
        index += 1
    return {code: (name, file) for _, code, name, file in sorted(claims, reverse=True) if _is_usable(file)}


def _is_usable(file: bytes) -> bool:
    """Some releases list languages whose dictionary they leave out."""
    import espeakng_loader

    name = os.path.basename(file.decode())
    return name not in _OFTEN_MISSING or os.path.exists(f"{espeakng_loader.get_data_path()}/{name}_dict")
