import pytest

import spssx
from spssx.fitting._registry import recipe_names


@pytest.mark.parametrize("model", recipe_names())
def test_a_corpus_too_long_for_memory_gives_the_same_voice(model, toy_corpus, tmp_path, monkeypatch):
    def trained(name):
        spssx.train(toy_corpus, model=model, limit=8, jobs=2).save(tmp_path / name)
        return (tmp_path / name).read_bytes()

    in_memory = trained("short.spssx")
    monkeypatch.setattr("spssx.regions._paged._LEAST_BYTES", 1)
    monkeypatch.setattr("spssx._workers.ROOM_BYTES", 1)
    monkeypatch.setattr("spssx.training._fit._MOST_PHONES_AT_ONCE", 1)
    assert trained("long.spssx") == in_memory
