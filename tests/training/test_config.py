import json

import numpy as np
import pytest

import spssx
from spssx import InputError
from spssx.fitting._registry import recipe_names
from spssx.training._config import resolve_config

TEXT = 'model = "soft-tree"\n\n[pitch]\nshrinkage = 30.5\n'


def test_the_argument_overrides_the_file_which_overrides_the_recipe():
    config = resolve_config("soft-tree", {"model": "polynomial", "pitch": {"shrinkage": 7}})
    expected = resolve_config("soft-tree").tables()
    expected["pitch"]["shrinkage"] = 7
    assert config.tables() == expected


@pytest.mark.parametrize("name", recipe_names())
def test_a_voices_recorded_configuration_resolves_to_itself(name):
    tables = json.loads(json.dumps(resolve_config(name).tables()))
    assert resolve_config(None, tables).tables() == tables


def test_numpy_numbers_become_plain_ones():
    config = resolve_config("hsmm", {"realignments": np.int64(2), "pitch": {"mdl_factor": np.float32(0.5)}})
    tables = json.loads(json.dumps(config.tables()))
    assert (tables["realignments"], tables["pitch"]["mdl_factor"]) == (2, 0.5)


@pytest.mark.parametrize(
    "data",
    [
        TEXT.encode("utf-8-sig"),
        TEXT.replace("\n", "\r\n").encode("utf-16"),
        TEXT.replace(" ", "\xa0").encode(),
    ],
)
def test_a_file_reads_the_same_however_it_was_saved(data, tmp_path):
    (path := tmp_path / "my.toml").write_bytes(data)
    assert resolve_config(None, path) == resolve_config("soft-tree", {"pitch": {"shrinkage": 30.5}})


@pytest.mark.parametrize(
    ("text", "reason"),
    [
        ("[pich]", "did you mean 'pitch'"),
        ("[alignment]\nmdl_facter = 2", "did you mean 'mdl_factor'"),
        ('model = "softtree"', "did you mean 'soft-tree'"),
        ('[pitch]\nmodel = "softtree"', "did you mean 'soft-tree'"),
        ('[pitch]\nmodel = "mixed"', "is not trained"),
        ('pitch = "hsmm"', "must be a table"),
        ("realignments = -1", "from 0 to 100"),
        ("realignments = true", "a whole number"),
        ("[alignment]\nbeam = nan", "a number"),
        ("[alignment]\nmin_occupancy = 1" + "0" * 400, "a number"),
        ('[synthesis]\nvocoder = "wrld"', "one of 'world'"),
        ("\nmodel = hsmm", "line 2"),
        ("a = " + "[" * 5000, "write each line as"),
    ],
    ids=lambda value: value[:30],
)
def test_a_mistake_is_named_with_its_file_and_remedy(text, reason, tmp_path):
    (path := tmp_path / "my.toml").write_text(text)
    with pytest.raises(InputError, match=f"my.toml.*{reason}"):
        resolve_config(None, path)


def test_the_papers_systems_share_the_baselines_spectrum_trees(arctic, tmp_path):
    def leaves(model, **config):
        voice = spssx.train(arctic, limit=10, model=model, config=config, work=tmp_path)
        return int(voice.info()["streams"]["spectrum"]["size"].split()[0])

    assert leaves("hsmm") == leaves("soft-tree") == leaves("frame-gcrf")
    assert leaves("hsmm") > leaves("hsmm", spectrum={"mdl_factor": 1})
