"""Finished stages of training, kept in the work folder so that a rerun resumes."""

import io
from collections.abc import Callable
from dataclasses import dataclass, replace
from functools import cache
from pathlib import Path
from typing import Any

import numpy as np

from spssx._arrays import Arrays
from spssx._core.models import Archive, Model
from spssx.corpus._cache import Cache, key_of
from spssx.voice._archive import Stored, pack, unpack
from spssx.voice._model import STREAMS, StreamModel


@dataclass(frozen=True)
class Stages:
    """`key` is a hash of everything that led here."""

    cache: Cache
    key: str = ""

    def after(self, *causes: Any) -> "Stages":
        return replace(self, key=key_of(self.key, *causes))

    def arrays(self, compute: Callable[[], Arrays]) -> Arrays:
        with np.load(io.BytesIO(self._bytes(lambda: _zipped(compute()))), allow_pickle=False) as archive:
            return dict(archive)

    def stored(self, compute: Callable[[], Stored]) -> Stored:
        return unpack(Archive(self._bytes(lambda: pack(compute()))))

    def model(self, stream: str, compute: Callable[[], Stored]) -> StreamModel:
        archive = Archive(self._bytes(lambda: pack(compute())))
        return StreamModel(stream, unpack(archive), Model(archive, STREAMS.index(stream)))

    def _bytes(self, compute: Callable[[], bytes]) -> bytes:
        """Fresh results are read back too, so that a resumed run cannot differ from an unbroken one."""
        if (stored := self.cache.get(self.key)) is None:
            self.cache.put(self.key, stored := compute())
        return stored


def _zipped(arrays: Arrays) -> bytes:
    np.savez(buffer := io.BytesIO(), **arrays)  # type: ignore[arg-type]
    return buffer.getvalue()


@cache
def code_fingerprint() -> str:
    """Changes whenever spssx is upgraded or edited, so that no stage outlives the code that made it."""
    package = Path(__file__).parents[1]
    files = sorted(path for path in package.rglob("*") if path.suffix in (".py", ".so", ".pyd", ".weights"))
    return key_of([(path.name, path.stat().st_size, path.stat().st_mtime_ns) for path in files])
