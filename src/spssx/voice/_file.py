"""The voice file, as docs/voice-file.md describes it. It knows models only through the registry."""

import json
from dataclasses import asdict
from pathlib import Path
from typing import Any

import numpy as np

from spssx import __version__
from spssx._arrays import Arrays
from spssx._errors import InputError
from spssx._options import parse_options
from spssx._output import atomic_file
from spssx.audio._vocoder import SynthesisOptions
from spssx.fitting._registry import MODELS, WRAPPERS, model_class
from spssx.generation._global_variance import GlobalVariance
from spssx.voice._archive import MAGIC, array_bytes, array_from, pack, unpack
from spssx.voice._model import STREAMS, StreamModel
from spssx.voice._parts import VoiceParts
from spssx.voice._questions import QuestionSet
from spssx.voice._spec import FeatureSpec

FORMAT, VERSION = "spssx voice", 1
HTS_MAGIC = b"[GLOBAL]"


class _TooNew(Exception):
    """The file is sound, but holds something that this version does not know."""


def write_voice(parts: VoiceParts, path: Path) -> None:
    if path.suffix.lower() == ".htsvoice" or any(
        m.name not in MODELS | WRAPPERS for m in parts.models.values()
    ):
        raise InputError(f"{path}: save keeps trained voices, as .spssx; for an .htsvoice use spssx.export.")
    data = voice_bytes(parts)
    with atomic_file(path, durable=True) as file:
        file.write(data)


def read_voice(path: Path) -> VoiceParts:
    try:
        with path.open("rb") as file:
            start = file.read(64)
            if not start.startswith((MAGIC, HTS_MAGIC)):
                raise InputError(f"{path} is not a voice; give a .spssx or .htsvoice file.")
            data = start + file.read()
    except OSError as error:
        raise InputError(f"{path}: the voice cannot be read ({error.strerror}); check the path.") from None
    return parse_voice(data, str(path))


def voice_bytes(parts: VoiceParts) -> bytes:
    arrays: Arrays = {}
    streams = {}
    for stream in STREAMS:
        model, spread = parts.models[stream], parts.global_variance.get(stream)
        own = model.arrays()
        arrays |= {f"models/{stream}/{name}": array for name, array in own.items()}
        if spread is not None:
            arrays |= {f"global_variance/{stream}/{name}": array for name, array in asdict(spread).items()}
        streams[stream] = {
            "model": model.name,
            "options": asdict(model.options),
            "arrays": sorted(own),
            "global_variance": spread is not None,
        }
    manifest = {
        "format": FORMAT,
        "version": VERSION,
        "written_by": __version__,
        "features": asdict(parts.spec),
        "synthesis": asdict(parts.synthesis),
        "streams": streams,
        "front_end": parts.front_end and parts.front_end.to_json(),
        "record": dict(parts.record),
    }
    return pack(
        {
            "voice.json": json.dumps(manifest, sort_keys=True, indent=1).encode(),
            "questions.json": json.dumps(parts.questions.to_json(), sort_keys=True).encode(),
            "contexts.txt": parts.seeds.encode(),
            **{f"{name}.npy": array_bytes(arrays[name]) for name in sorted(arrays)},
        }
    )


def parse_voice(data: bytes, where: str) -> VoiceParts:
    try:
        if data.startswith(HTS_MAGIC):
            from spssx.voice._hts._imported import imported_parts
            from spssx.voice._hts._read import parse_htsvoice

            return imported_parts(parse_htsvoice(data), where)
        with np.errstate(all="ignore"):  # absurd numbers are refused where they are used
            return _parts_of(unpack(data))
    except _TooNew as unknown:
        raise InputError(f"{where} needs a newer spssx than {__version__} ({unknown}); upgrade it.") from None
    except (ValueError, LookupError, TypeError, AttributeError, ArithmeticError, RecursionError) as error:
        reason = f"{error} is missing" if isinstance(error, KeyError) else str(error).rstrip(".")
        raise InputError(f"{where} is damaged ({reason}); get another copy.") from None


def _parts_of(members: dict[str, bytes]) -> VoiceParts:
    manifest = json.loads(members["voice.json"])
    if manifest["format"] != FORMAT:
        raise ValueError("voice.json describes something else")
    if manifest["version"] > VERSION:
        raise _TooNew(f"it has format version {manifest['version']}")

    def arrays(folder: str, names: list[str]) -> Arrays:
        return {name: array_from(members[f"{folder}/{name}.npy"]) for name in names}

    models, spreads = {}, {}
    for stream in STREAMS:
        entry = manifest["streams"][stream]
        models[stream] = _model(stream, entry, arrays(f"models/{stream}", entry["arrays"]))
        if entry["global_variance"]:
            spreads[stream] = GlobalVariance(**arrays(f"global_variance/{stream}", ["mean", "variance"]))
    front_end = None
    if manifest["front_end"] is not None:
        from spssx.voice._text._front_end import FrontEnd

        front_end = FrontEnd.from_json(manifest["front_end"])
    parts = VoiceParts(
        _options(FeatureSpec, manifest["features"], "features"),
        QuestionSet.from_json(json.loads(members["questions.json"])),
        models,
        spreads,
        _options(SynthesisOptions, manifest["synthesis"], "synthesis"),
        front_end,
        dict(manifest["record"]),
        members["contexts.txt"].decode(),
    )
    _check_fit(parts)
    return parts


def _model(stream: str, entry: dict[str, Any], arrays: Arrays) -> StreamModel:
    if entry["model"] not in MODELS | WRAPPERS:
        raise _TooNew(f"it uses the model {entry['model']!r}")
    kind = model_class(entry["model"])
    if stream not in kind.streams:
        raise _TooNew(f"it uses {kind.name} for {stream}")
    return kind.from_arrays(stream, _options(kind.Options, entry["options"], stream), arrays)


def _options(kind: Any, table: dict[str, Any], where: str) -> Any:
    if unknown := table.keys() - kind.__dataclass_fields__.keys():
        raise _TooNew(f"it sets the {where} option {min(unknown)!r}")
    return parse_options(kind, table, where)


def _check_fit(parts: VoiceParts) -> None:
    """Each part has checked itself; asking about one phone shows whether they belong together."""
    contexts = parts.questions.ask([parts.seeds.partition("\n")[0] or "x-pau+x"])
    durations = parts.models["duration"].states(contexts).mean
    if parts.models["voicing"].states(contexts).mean.shape[:2] != (1, durations.shape[-1]):
        raise ValueError("its voicing model does not fit its durations")
    sizes = {"spectrum": parts.spec.spectrum_size, "pitch": 1, "aperiodicity": parts.spec.aperiodicity_size}
    for stream, size in sizes.items():
        model, spread = parts.models[stream], parts.global_variance.get(stream)
        if model.states(contexts).mean.shape != (1, durations.shape[-1], size * len(model.windows)):
            raise ValueError(f"its {stream} model does not fit its features")
        if spread is not None and (np.shape(spread.mean) != (size,) or not (spread.mean >= 0).all()):
            raise ValueError(f"its {stream} global variance does not fit its features")
