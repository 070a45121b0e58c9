import pytest
from spoken_toy import write_spoken_corpus

import spssx
from spssx.fitting._registry import recipe_names
from spssx.training._config import resolve_config


@pytest.mark.parametrize("model", recipe_names())
def test_a_corpus_too_long_for_memory_gives_the_same_voice(model, toy_corpus, tmp_path, monkeypatch):
    options = {"corpus": toy_corpus}
    if resolve_config(model).uses_base:  # which learns from text
        write_spoken_corpus(tmp_path / "spoken", count=8)
        briefly = {"network": {"steps": 2, "refiner_steps": 2}}
        options = {"corpus": tmp_path / "spoken", "language": "letters", "config": briefly}

    def trained(name):
        spssx.train(**options, model=model, limit=8, jobs=2).save(tmp_path / name)
        return (tmp_path / name).read_bytes()

    in_memory = trained("short.spssx")
    monkeypatch.setattr("spssx.regions._paged._LEAST_BYTES", 1)
    monkeypatch.setattr("spssx._workers.ROOM_BYTES", 1)
    monkeypatch.setattr("spssx.training._fit._MOST_PHONES_AT_ONCE", 1)
    assert trained("long.spssx") == in_memory
