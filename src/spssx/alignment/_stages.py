"""Finished stages of training, kept in the work folder so that a rerun resumes."""

import io
from collections.abc import Callable
from dataclasses import dataclass, replace
from functools import cache
from pathlib import Path
from typing import Any

import numpy as np

from spssx._arrays import Arrays
from spssx._core.models import Archive
from spssx.corpus._cache import Cache, key_of
from spssx.voice._archive import Stored, pack, unpack
from spssx.voice._model import StreamModel


@dataclass(frozen=True)
class Stages:
    """`key` is a hash of everything that led here."""

    cache: Cache
    key: str = ""

    def after(self, *causes: Any) -> "Stages":
        return replace(self, key=key_of(self.key, *causes))

    def arrays(self, compute: Callable[[], Arrays]) -> Arrays:
        """Fresh results are read back too, so that a resumed run cannot differ from an unbroken one."""
        stored = self.cache.get(self.key)
        if stored is None:
            buffer = io.BytesIO()
            np.savez(buffer, **compute())  # type: ignore[arg-type]
            self.cache.put(self.key, stored := buffer.getvalue())
        with np.load(io.BytesIO(stored), allow_pickle=False) as archive:
            return dict(archive)

    def model(self, stream: str, compute: Callable[[], Stored]) -> StreamModel:
        packed = self.arrays(lambda: {"model": np.frombuffer(pack(compute()), np.uint8)})
        return StreamModel(stream, unpack(Archive(packed["model"].tobytes())))


@cache
def code_fingerprint() -> str:
    """Changes whenever spssx is upgraded or edited, so that no stage outlives the code that made it."""
    package = Path(__file__).parents[1]
    files = sorted(path for path in package.rglob("*") if path.suffix in (".py", ".so", ".pyd"))
    return key_of([(path.name, path.stat().st_size, path.stat().st_mtime_ns) for path in files])
