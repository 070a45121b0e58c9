"""The refiner of a mix: each voice's networks, at that voice's share."""

from collections.abc import Sequence

import numpy as np

from spssx.voice._archive import Stored


def mixed_refiner(refiners: Sequence[Stored | None], shares: Sequence[float]) -> Stored | None:
    """Frames are measured from the mix's own centre, so that they look to each network like its speaker's."""
    members = [(refiner, share) for refiner, share in zip(refiners, shares, strict=True) if refiner]
    if not members:
        return None
    weights = [share for _, share in members]
    mixed: Stored = {
        name: np.average([refiner[name] for refiner, _ in members], axis=0, weights=weights).astype(
            np.float32
        )
        for name in ("centre", "scale")
    }
    networks = [
        _weighted(network, share)
        for refiner, share in members
        for name, network in refiner.items()
        if name.startswith("network")
    ]
    return mixed | {"size": members[0][0]["size"]} | {f"network{i}": each for i, each in enumerate(networks)}


def _weighted(network: Stored, share: float) -> Stored:
    """One that was learnt from nothing has its last layer scaled, so that older engines can speak the mix."""
    if "layers" in network:
        return network | {"share": share * network.get("share", 1.0)}
    last = network["layer2"]
    return network | {"layer2": last | {name: last[name] * np.float32(share) for name in ("scale", "bias")}}
