"""A blend is an ordinary model over other models."""

import json

import numpy as np
import pytest
from fixture_voices import LABEL

from spssx import InputError
from spssx.training._config import resolve_config

TREES = {"model": "forest", "trees": 3}


def blend(*members):
    return {"spectrum": {"model": "blend", "members": list(members)}}


def test_its_gaussians_are_the_weighted_average_of_its_members(train_toy):
    members = {"model": "hsmm"}, TREES
    voices = [train_toy(model="draft", config={"spectrum": member}) for member in members]
    blended = train_toy(
        model="draft", config=blend(members[0], voices[1].info()["config"]["spectrum"] | {"weight": 3})
    )
    contexts = blended._parts.questions.ask(LABEL)
    found, first, second = (each._parts.models["spectrum"].states(contexts) for each in (blended, *voices))
    np.testing.assert_allclose(found.mean, (first.mean + 3 * second.mean) / 4, atol=1e-6)
    np.testing.assert_allclose(found.variance, (first.variance + 3 * second.variance) / 4, rtol=1e-5)


def test_it_realigns_and_records_what_each_member_used(train_toy):
    config = blend({"model": "hsmm"}, TREES | {"network_share": 0.5}) | {"realignments": 1}
    info = json.loads(json.dumps(train_toy(model="hsmm", config=config).info()))
    asked, used = (info[name]["spectrum"]["members"][1] for name in ("asked_config", "config"))
    assert (asked["network_share"], used["network_share"]) == (0.5, 0)  # the corpus is too small for networks
    assert asked["leaf_size"] is None and used["leaf_size"] > 0
    assert resolve_config(None, info["asked_config"]).tables() == info["asked_config"]


@pytest.mark.parametrize(
    ("table", "reason"),
    [
        ({"members": []}, "needs 1 to 16 members"),
        ({"members": "forest"}, "needs 1 to 16 members"),
        ({"members": [{"weight": 1}]}, "member 1 must name a model"),
        ({"members": [TREES, {"model": "forrest"}]}, "member 2 there is no model 'forrest'"),
        ({"members": [TREES | {"weight": 0}]}, "member 1 weight is 0"),
        ({"members": [TREES], "trees": 3}, "give it to a member"),
    ],
)
def test_a_mistake_is_named(table, reason):
    with pytest.raises(InputError, match=f"spectrum. .*{reason}"):
        resolve_config(None, {"spectrum": {"model": "blend", **table}})
