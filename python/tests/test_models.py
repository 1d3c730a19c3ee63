import dataclasses
import json
import tomllib

import firstpath
import numpy as np
import pytest
from firstpath import cycle

KEY, V = 0x14148674_D1D336AA_F86050A8_14EB220F, 0x362EEB34_C44FA8FB_D37EC3CA_1F9A3DE4


def test_the_sts_is_the_standards_example():
    for key in (KEY, f"{KEY:#x}", KEY.to_bytes(16, "big")):
        assert firstpath.sts_blocks(key, V, 1) == [
            0x7AA6F63E_F917AE47_115EB6FE_3B5A5791
        ]
    assert firstpath.sts_polarities(KEY, V, np.int64(6)).tolist() == [
        1,
        -1,
        -1,
        -1,
        -1,
        1,
    ]
    for key, blocks in ((b"short", 1), (KEY << 8, 1), (KEY, -1), (KEY, 1 << 40)):
        with pytest.raises(firstpath.Error) as raised:
            firstpath.sts_blocks(key, V, blocks)
        assert "14148674" not in str(raised.value)


def test_thresholds_are_the_commands(command):
    assert firstpath.threshold(1e-6, 8192, "binomial").threshold == 432
    found = firstpath.threshold(2**-30, 4096, candidates=4, prf="bprf", snr_db=-15)
    flags = ["--rho", "2^-30", "--pulses", 4096, "--candidates", 4, "--prf", "bprf"]
    wanted = command("threshold", *flags, "--snr-db", -15)
    assert json.loads(json.dumps(dataclasses.asdict(found))) == wanted
    with pytest.raises(firstpath.Error) as raised:
        firstpath.threshold(2)
    assert raised.value.message == command("threshold", "--rho", 2, status=2)["error"]


def test_the_lane_gives_what_another_implementation_put_in_the_vectors(repo):
    paths = sorted((repo / "tests/vectors").glob("*.toml"))
    assert len(paths) >= 6
    for path in paths:
        vector = tomllib.loads(path.read_text())
        sts, meta = (
            vector["sts"],
            json.loads(path.with_suffix(".sigmf-meta").read_text()),
        )
        kind = {"ci8": "i1", "ci16_le": "<i2"}[meta["global"]["core:datatype"]]
        samples = np.fromfile(path.with_suffix(".sigmf-data"), kind).reshape(-1, 2)
        samples = samples[vector["samples"].get("sts_start", 0) :]
        layout = {name: sts[name] for name in ("prf", "segment_length", "segments")}
        pulses = (
            sts["segments"]
            * sts["segment_length"]
            * (128 if sts["prf"] == "hprf" else 64)
        )
        polarities = firstpath.sts_polarities(sts["key"], sts["v"], pulses)
        for settings in vector["lane"]:
            wanted, rest = (
                settings.pop("expect"),
                {"core": vector.get("core"), **layout},
            )
            found = firstpath.lane(samples, polarities, **settings, **rest)
            assert {name: getattr(found, name) for name in wanted} == wanted, path
            settings["weight"] = complex(*settings["weight"])
            assert (
                firstpath.lane(samples @ [1, 1j], polarities, **settings, **rest)
                == found
            )


def test_the_lane_refuses_what_the_hardware_could_not_be_given():
    good = {"samples": np.ones(16384, complex), "polarities": np.ones(2048), "tap": 0}
    good |= {"weight": 1, "threshold": 1, "segment_length": 16}
    assert firstpath.lane(**good).metric == 4 * 2048
    for change, words in [
        ({"samples": good["samples"] / 2}, "holds 0.5"),
        ({"samples": good["samples"] * 65537}, "holds 65537"),
        ({"samples": good["samples"] * 128}, "128"),
        ({"samples": good["samples"][:100]}, "samples"),
        ({"samples": good["samples"].real}, "with shape"),
        ({"polarities": np.full(2048, 257)}, "polarities"),
        ({"polarities": [1]}, "polarities"),
        ({"weight": 200j}, "weight"),
        ({"weight": [1, 2, 3]}, "weight"),
        ({"tap": -1}, "`tap` is -1"),
        ({"core": {"clamp_bit": 1}}, "did you mean `clamp_bits`"),
        ({"core": "nowhere.toml"}, "cannot read"),
    ]:
        with pytest.raises(firstpath.Error, match=words):
            firstpath.lane(**good | change)


def test_a_cycle_model_refuses_a_wrong_port_and_is_unchanged():
    core = cycle.Core({"lanes": np.int8(2)})
    for inputs, words in [
        ({"strat": 1}, "no input `strat`"),
        ({"tap": 1 << 16}, "16 bits"),
        ({"weight": -1}, "unsigned"),
    ]:
        with pytest.raises(firstpath.Error, match=words):
            core.clock(valid=1, start=1, **inputs)
    assert not core.outputs["done"]
    core.clock(valid=True, start=1, armed=1)
    assert (core.outputs["done"], core.outputs["fault"]) == (1, 5)


def test_the_receivers_model_stamps_a_packet_in_ticks(profile):
    clean, rmarker = firstpath.waveform(profile)
    samples = np.zeros(1 << 17, complex)
    samples[: len(clean)] = 2000 * clean
    samples = np.round(
        samples + np.random.default_rng(1).normal(0, 500, (1 << 17, 2)) @ [1, 1j]
    )
    receiver = cycle.Receiver(profile)
    receiver.listen()
    assert receiver.clock(None) == receiver.clock(samples[:8]) == []
    (result,) = receiver.clock(samples[8:])
    assert (result.cause, result.counter) == ("secure", 1)
    assert result.rmarker_ticks / 64 == pytest.approx(8 + rmarker, abs=0.5)
    with pytest.raises(firstpath.Error, match="multiple of 8"):
        receiver.clock(samples[:7])
    receiver.stop()
    assert receiver.clock(samples) == []
