"""Demodulates what `replay --stages` wrote, as docs/reference/stages.md describes it, and prints how far the files are from their own truth."""
import json
import sys

import numpy as np

stages = np.load(sys.argv[1])
fs = stages["fs"]
received, noiseless = stages["received"], stages["noiseless"]
clock = stages["firstSample"] + np.arange(len(noiseless))
centred = noiseless * np.exp(-2j * np.pi * (stages["carrierOffsetHz"] * clock / fs % 1))[:, None]
expected = np.einsum("stap,stp->sta", stages["channel"], stages["sent"])
error = power = 0.0
for start, length, tones, wanted in zip(stages["symbolStart"], stages["symbolSamples"], stages["toneHz"], expected):
    n = int(np.ceil(start)) + np.arange(int(length))
    if n[0] < 0 or n[-1] >= len(centred):
        sys.exit(f"The symbol at {start} lies outside the samples.")
    measured = np.exp(-2j * np.pi * np.outer(tones, n - start) / fs) @ centred[n] / len(n)
    error += np.sum(abs(measured - wanted) ** 2)
    power += np.sum(abs(wanted) ** 2)
print(json.dumps({
    "channelErrorDb": 10 * np.log10(error / power),
    "noiseRatio": float(np.mean(abs(received - noiseless) ** 2) / stages["noisePower"]),
}))
