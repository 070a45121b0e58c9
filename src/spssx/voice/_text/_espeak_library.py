"""espeak-ng, through its C interface. As a script, this serves it over the standard streams.

It imports nothing of spssx, and little else, so that the server starts at once.
"""

import ctypes
import marshal
import os
import sys

_SYNCHRONOUS, _DONT_EXIT, _UTF8, _IPA = 2, 0x8000, 1, 2


class _Voice(ctypes.Structure):
    _fields_ = (("name", ctypes.c_char_p), ("languages", ctypes.c_void_p), ("identifier", ctypes.c_char_p))


class Library:
    """Not for two threads at once: espeak-ng keeps its voice and its buffers in globals."""

    def __init__(self, library: str, data: str) -> None:
        self._library = ctypes.CDLL(library)
        self._library.espeak_TextToPhonemes.restype = ctypes.c_char_p
        self._library.espeak_ListVoices.restype = ctypes.POINTER(ctypes.POINTER(_Voice))
        if self._library.espeak_Initialize(_SYNCHRONOUS, 0, os.fsencode(data), _DONT_EXIT) <= 0:
            raise OSError(f"its data in {data} cannot be read")
        self._selected = b""

    def voices(self) -> list[tuple[int, str, str, bytes]]:
        """Each claim of a voice on a language: its priority, the language, the voice's name and file."""
        listed, claims, index = self._library.espeak_ListVoices(None), [], 0
        while listed[index]:
            voice = listed[index].contents
            address = voice.languages
            while entry := ctypes.string_at(address):  # a byte of priority, then the code
                claims.append((entry[0], entry[1:].decode().lower(), voice.name.decode(), voice.identifier))
                address += len(entry) + 1
            index += 1
        return claims

    def phonemise(self, texts: list[str], voice: bytes, ipa: bool) -> list[str]:
        if voice != self._selected:
            self._selected = b"" if self._library.espeak_SetVoiceByName(voice) else voice
        return [self._phonemes(text, ipa) if self._selected else "" for text in texts]

    def _phonemes(self, text: str, ipa: bool) -> str:
        # Without the space, a last character that was read ahead would open the next call's text.
        buffer = ctypes.create_string_buffer(text.encode() + b" ")
        position, clauses = ctypes.c_void_p(ctypes.addressof(buffer)), []
        mode = _IPA * ipa | ord("\t") << 8  # the upper byte separates phonemes
        while position.value:
            if (clause := self._library.espeak_TextToPhonemes(ctypes.byref(position), _UTF8, mode)) is None:
                break
            clauses.append(clause)
        return b" ".join(clauses).decode(errors="ignore")


def _serve() -> None:
    with open(os.dup(1), "wb") as replies:
        os.dup2(2, 1)  # the library's own printing must not reach the replies
        library, reply = Library(*sys.argv[1:]), None
        while True:  # until the parent's end of a pipe closes, which raises
            marshal.dump(reply, replies)
            replies.flush()
            method, arguments = marshal.load(sys.stdin.buffer)
            reply = getattr(library, method)(*arguments)


if __name__ == "__main__":
    _serve()
