"""Sends a packet over two paths beside a forged one, and plots what the receiver makes of it.

python plot_channel.py PROFILE OUT.png
"""

import sys

import firstpath
import matplotlib.pyplot as plt
import numpy as np

RATE_HZ = 998.4e6
profile, out = sys.argv[1:]

true = firstpath.waveform(profile, RATE_HZ).samples
forged = firstpath.waveform(profile, RATE_HZ, v=0).samples  # the same SYNC, a wrong STS
noise = np.random.default_rng(1).normal(size=(len(true), 2)) @ [1, 1j] / np.sqrt(2)
samples = 0.5 * true + 4j * np.roll(true, 20) + 2 * np.roll(forged, -40) + noise

(packet,) = firstpath.receive(samples, RATE_HZ, profile)
if packet.rmarker is None:
    sys.exit(f"No timestamp: {packet.reason}")
print(f"RMARKER {packet.rmarker:.2f}, with {packet.rejected_earlier} earlier rejected")

ns = 1e9 / RATE_HZ
position, power_db = packet.channel.T
plt.plot((position - packet.rmarker) * ns, power_db, "gray", label="Channel from SYNC")
for accepted, marker, label in (
    (True, "o", "Accepted by the STS"),
    (False, "x", "Rejected"),
):
    paths = [path for path in packet.paths if path.accepted is accepted]
    delays = [(path.position - packet.rmarker) * ns for path in paths]
    plt.plot(delays, [path.snr_db for path in paths], marker, label=label)
plt.axis((-60, 60, -40, 25))
plt.xlabel("Delay after the timestamp (ns)")
plt.ylabel("Power over the noise in one sample (dB)")
plt.legend()
plt.savefig(out)
