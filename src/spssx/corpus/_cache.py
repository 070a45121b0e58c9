"""Results kept in the work folder under a hash of all they depend on."""

import hashlib
import json
import os
import zlib
from dataclasses import dataclass
from pathlib import Path
from typing import Any

from spssx._errors import InputError, log


def key_of(*causes: Any) -> str:
    return hashlib.sha256(json.dumps(causes, sort_keys=True).encode()).hexdigest()[:40]


@dataclass(frozen=True)
class Cache:
    """An entry is a CRC-32 of its key and content, then the content. It appears whole or not at all."""

    folder: Path
    scratch: Path

    def get(self, key: str) -> bytes | None:
        path = self.folder / key
        try:
            with path.open("rb", buffering=0) as file:
                checksum, content = file.read(4), file.readall()
        except OSError:
            return None
        if checksum != _checksum(key, content):
            log.warning("%s is damaged, and is made again.", path)
            return None
        return content

    def put(self, key: str, content: bytes) -> None:
        partial = self.scratch / os.urandom(8).hex()
        try:
            self.folder.mkdir(exist_ok=True)
            with partial.open("wb") as file:
                file.writelines([_checksum(key, content), content])
            partial.replace(self.folder / key)
        except OSError as error:
            raise InputError(
                f"{self.folder}: cannot be written ({error.strerror}); make room or work elsewhere."
            ) from None


def _checksum(key: str, content: bytes) -> bytes:
    return zlib.crc32(content, zlib.crc32(key.encode())).to_bytes(4, "little")
