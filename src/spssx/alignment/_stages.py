"""Finished stages of training, kept in the work folder so that a rerun resumes."""

import io
from collections.abc import Callable, Mapping
from dataclasses import dataclass, replace
from functools import cache
from pathlib import Path
from typing import Any, TypeVar

import numpy as np

from spssx._arrays import Arrays, under
from spssx.corpus._cache import Cache, key_of
from spssx.voice._model import StreamModel

M = TypeVar("M", bound=StreamModel)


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

    def models(
        self, kinds: Mapping[str, tuple[type[M], Any]], compute: Callable[[], Mapping[str, M]]
    ) -> dict[str, M]:
        """`kinds` gives the class and the options of each stream's model."""
        stored = self.arrays(
            lambda: {f"{s}/{name}": a for s, model in compute().items() for name, a in model.arrays().items()}
        )
        return {
            stream: kind.from_arrays(stream, options, under(stored, f"{stream}/"))
            for stream, (kind, options) in kinds.items()
        }


@cache
def code_fingerprint() -> str:
    """Changes whenever spssx is upgraded or edited, so that no stage outlives the code that made it."""
    package = Path(__file__).parents[1]
    files = sorted(path for path in package.rglob("*") if path.suffix in (".py", ".so", ".pyd"))
    return key_of([(path.name, path.stat().st_size, path.stat().st_mtime_ns) for path in files])
