"""A recipe and the user's configuration, resolved into every option of a training run."""

import os
import tomllib
from collections.abc import Iterator, Mapping
from contextlib import contextmanager
from dataclasses import asdict, dataclass
from pathlib import Path
from typing import Any, NamedTuple, TypeAlias

from spssx._errors import InputError, suggest
from spssx._options import option, parse_options
from spssx._text_file import read_text
from spssx.alignment._baseline import AlignmentOptions
from spssx.audio._spec import AnalysisOptions
from spssx.fitting._fitter import Fitter
from spssx.fitting._registry import fitter_of, recipe_of
from spssx.voice._model import STREAMS
from spssx.voice._synthesis import SynthesisOptions

ConfigSource: TypeAlias = str | os.PathLike[str] | Mapping[str, Any] | None

_TABLES = ("analysis", "alignment", "synthesis", *STREAMS)


class Choice(NamedTuple):
    kind: type[Fitter]
    options: Any

    def table(self) -> dict[str, Any]:
        return {"model": self.kind.name, **asdict(self.options)}


@dataclass(frozen=True)
class _Top:
    model: str = "default"
    held_out_alignments: int = option(0, 0, 100)
    realignments: int = option(0, 0, 100)


@dataclass(frozen=True)
class Config:
    model: str
    held_out_alignments: int
    realignments: int
    analysis: AnalysisOptions
    alignment: AlignmentOptions
    synthesis: SynthesisOptions
    streams: Mapping[str, Choice]

    def tables(self) -> dict[str, Any]:
        """Every option, in the form that `resolve_config` reads."""
        tables = {name: asdict(getattr(self, name)) for name in _TABLES if name not in STREAMS}
        streams = {stream: choice.table() for stream, choice in self.streams.items()}
        return {name: getattr(self, name) for name in asdict(_Top())} | tables | streams


def resolve_config(model: str | None = None, source: ConfigSource = None) -> Config:
    """`model` overrides the configuration's, whose other settings override that model's recipe."""
    given, where = _load(source)
    for key, value in given.items():
        if key not in (known := (*_TABLES, *asdict(_Top()))):
            raise InputError(f"{where} there is no table or option '{key}'; {suggest(str(key), known)}")
        if key in _TABLES and not isinstance(value, Mapping):
            raise InputError(f"{where} {key} must be a table, begun by the line [{key}].")
    top = {key: value for key, value in given.items() if key not in _TABLES}
    name = model or parse_options(_Top, top, where).model
    with _located("" if model else where):
        recipe = recipe_of(name)
    rounds = parse_options(
        _Top, {key: value for key, value in recipe.items() if key not in _TABLES} | top, where
    )

    def parsed(kind: type, table: str) -> Any:
        return parse_options(kind, {**recipe.get(table, {}), **given.get(table, {})}, f"{where} [{table}]")

    alignment = parsed(AlignmentOptions, "alignment")
    streams: dict[str, Choice] = {}
    for stream in STREAMS:
        # Unless told otherwise an HSMM stream is the aligning one, and its voicing shares its pitch's trees.
        shares_pitch = stream == "voicing" and streams["pitch"].kind.name == "hsmm"
        hsmm = asdict(streams["pitch"].options if shares_pitch else alignment.hsmm)
        streams[stream] = _choose(
            stream, recipe.get(stream, {}), given.get(stream, {}), hsmm, f"{where} [{stream}]"
        )
    analysis, synthesis = parsed(AnalysisOptions, "analysis"), parsed(SynthesisOptions, "synthesis")
    return Config(
        name, rounds.held_out_alignments, rounds.realignments, analysis, alignment, synthesis, streams
    )


def _choose(
    stream: str, recipe: Mapping[str, Any], given: Mapping[str, Any], hsmm: Mapping[str, Any], where: str
) -> Choice:
    name = str(given.get("model", recipe.get("model", "hsmm")))
    with _located(where):
        kind = fitter_of(name)
    if stream not in kind.streams:
        raise InputError(f"{where} '{name}' cannot model {stream}; it models {', '.join(kind.streams)}.")
    if name != recipe.get("model"):
        own = kind.recipe.get(stream, {})
        recipe = own if own.get("model") == name else {}
    table = {**(hsmm if name == "hsmm" else {}), **recipe, **given}
    table.pop("model", None)
    return Choice(kind, parse_options(kind.Options, table, where))


@contextmanager
def _located(where: str) -> Iterator[None]:
    try:
        yield
    except InputError as error:
        raise InputError(f"{where} {error}".lstrip()) from None


def _load(source: ConfigSource) -> tuple[Mapping[str, Any], str]:
    if source is None or isinstance(source, Mapping):
        return source or {}, "configuration:"
    try:
        return tomllib.loads(read_text(Path(source)).replace("\xa0", " ")), f"{source}:"
    except (tomllib.TOMLDecodeError, RecursionError) as error:
        remedy = 'write each line as [table], key = number or key = "text"'
        raise InputError(f"{source}: {error}; {remedy}.") from None
