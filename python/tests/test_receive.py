import dataclasses
import os
import pickle
import signal
import threading
import time

import firstpath
import numpy as np
import pytest

RATE_HZ = 998.4e6


def noisy(clean, gain=40):
    noise = np.random.default_rng(1).normal(size=(len(clean), 2)) @ [1, 1j]
    return np.round(gain * (2 * clean + noise))


@pytest.mark.parametrize("engine", ["float", "model"])
def test_packets_have_the_commands_fields_and_a_channel(command, profile, engine):
    stem = profile.with_name("c")
    command(
        "make-capture",
        "--out",
        stem,
        "--profile",
        profile,
        "--replay",
        "2:0",
        "--snr-db",
        25,
    )
    wanted = command("receive", stem, "--profile", profile, "--engine", engine)
    samples = np.fromfile(stem.with_suffix(".sigmf-data"), "<i2").reshape(-1, 2)
    packets = firstpath.receive(samples, RATE_HZ, profile, engine=engine)
    assert packets == firstpath.receive(stem, None, profile, engine=engine)
    assert [packet.secure for packet in packets] == [True, True, False]

    for packet, fields in zip(packets, wanted.pop("packets"), strict=True):
        assert {name: getattr(packet, name) for name in fields} == fields
        position, power_db = packet.channel.T
        assert position[power_db.argmax()] == pytest.approx(
            packet.strongest_path, abs=1
        )
        assert len(packet.paths) == packet.candidates
    first = next(path for path in packets[0].paths if path.accepted)
    assert first.position == pytest.approx(packets[0].rmarker, abs=1e-3)
    assert vars(packets) | {"headroom": dataclasses.asdict(packets.headroom)} == wanted
    assert pickle.loads(pickle.dumps(packets)).next_v == packets.next_v


def test_any_layout_type_and_byte_order_gives_the_same_packet(profile):
    clean, rmarker = firstpath.waveform(profile, 1e9, clock_ppm=-20)
    samples = noisy(clean)
    columns = np.stack([samples.real, samples.imag], axis=1)
    (wanted,) = firstpath.receive(samples, 1e9, str(profile))
    assert wanted.rmarker == pytest.approx(rmarker, abs=0.3)
    assert wanted.clock_ppm == pytest.approx(-20, abs=0.1)
    for same in [
        *(samples.astype(kind) for kind in ("<c8", ">c8", ">c16", np.clongdouble)),
        *(columns.astype(kind) for kind in ("<i2", ">i2", "i4", "i8", "f2", ">f4")),
        np.repeat(samples, 2)[::2],
        samples[::-1].copy()[::-1],
        samples[:, None],
        np.asfortranarray(columns),
        columns.T,
        samples.tolist(),
    ]:
        assert firstpath.receive(same, np.float64(1e9), profile) == [wanted]


def test_the_options_are_the_commands_flags(profile, monkeypatch):
    psdu = bytes.fromhex("02006ae479")
    samples = noisy(firstpath.waveform(profile, v=17, sp=1, psdu=psdu).samples)

    def receive(given=samples, **options):
        (packet,) = firstpath.receive(given, RATE_HZ, profile, **options)
        return packet

    assert not receive().secure
    assert receive(resync=1).skipped_blocks == 16
    assert receive(resync=1).refusal == "overlapping_sts"
    assert receive(resync_packets=1).secure
    assert receive(v=17, sp=1).psdu == psdu.hex()
    assert receive(samples.imag + 1j * samples.real, v=17, swap_iq=True).secure
    tuned = samples * np.exp(-2j * np.pi * 1e7 / RATE_HZ * np.arange(len(samples)))
    assert receive(tuned, v=17, frequency_hz=7997.2e6).secure
    monkeypatch.setenv("FIRSTPATH_KEY", "cd" * 16)
    assert not receive(v=17).secure
    profile.with_name("key").write_text("ab" * 16)
    assert receive(v=17, key_file=profile.with_name("key")).secure


def test_a_row_of_real_samples_needs_its_type(profile):
    rate_hz = 2995.2e6
    clean, rmarker = firstpath.waveform(profile, rate_hz)
    carrier = np.exp(2j * np.pi * 7987.2e6 / rate_hz * np.arange(len(clean)))
    samples = (noisy(clean) * carrier).real
    (packet,) = firstpath.receive(samples, rate_hz, profile, datatype="rf64")
    assert packet.rmarker == pytest.approx(rmarker, abs=0.9)
    with pytest.raises(firstpath.Error, match="datatype rf64_le"):
        firstpath.receive(samples, rate_hz, profile)


def test_bad_input_raises_the_commands_message(command, profile):
    good = np.ones(100, complex)
    for samples, rate_hz, words in [
        (good, 1e6, "samples: the sample rate is 1 MS/s"),
        (good, None, "rate is missing"),
        (good, float("nan"), "rate is missing"),
        (good * np.nan, RATE_HZ, "sample 0 is NaN"),
        (good.real, RATE_HZ, "real, with shape"),
        (good.reshape(10, 10), RATE_HZ, "complex, with shape"),
        (good[:0], RATE_HZ, "samples"),
        ([[1], [1, 2]], RATE_HZ, "different lengths"),
        (None, RATE_HZ, "not numbers"),
        ("nowhere.cf32", RATE_HZ, "cannot read nowhere.cf32"),
    ]:
        with pytest.raises(firstpath.Error, match=words):
            firstpath.receive(samples, rate_hz, profile)
    for options in (
        {"resync": -1},
        {"engine": "fast"},
        {"sp": 4},
        {"v": -1},
        {"v": 1 << 128},
    ):
        with pytest.raises(firstpath.Error):
            firstpath.receive(good, RATE_HZ, profile, **options)
    with pytest.raises(firstpath.Error, match="no payload"):
        firstpath.waveform(profile, psdu=b"12")

    profile.write_text(profile.read_text().replace("abab'", "ab'"))
    wanted = command("receive", "c", "--profile", profile, status=2)
    with pytest.raises(ValueError, match="30 hex digits") as raised:
        firstpath.receive(good, RATE_HZ, profile)
    error = pickle.loads(pickle.dumps(raised.value))
    assert (error.message, error.remedy) == (wanted["error"], wanted["remedy"])
    assert error.remedy in str(error) and "abab" not in str(error)


def test_other_threads_run_during_a_call_and_ctrl_c_ends_it(profile):
    # A terabyte of silence, which takes no room and would take hours.
    endless = profile.with_name("endless.ci16")
    with endless.open("wb") as file:
        file.truncate(1 << 40)
    before = signal.signal(signal.SIGINT, signal.default_int_handler)
    threading.Timer(0.3, os.kill, (os.getpid(), signal.SIGINT)).start()
    with pytest.raises(KeyboardInterrupt):
        firstpath.receive(endless, RATE_HZ, profile)
    signal.signal(signal.SIGINT, before)

    # The search stops too.
    for _ in range(100):
        start = time.process_time()
        time.sleep(0.2)
        if time.process_time() - start < 0.002:
            return
    pytest.fail("the search is still running")
