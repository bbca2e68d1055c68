"""An NPRACH detector for FDD formats 0 and 1 (TS 36.211 10.1.6), behind the nbiot receiver protocol.

A preamble is a tone that hops from one symbol group to the next. A frequency offset turns its phase from group to
group, and a delay turns it from subcarrier to subcarrier. For each preamble, detect() finds both.
"""

import json
import math
import sys
from functools import lru_cache
from typing import Any

import numpy as np
from numpy.typing import NDArray

RATE_HZ = 240_000
SYMBOL = RATE_HZ // 3750  # samples in one symbol
SYMBOLS = 5  # symbols in one group, after its prefix
PREFIX = {"0": SYMBOL // 4, "1": SYMBOL}  # samples, by format
BAND = 12  # subcarriers within which a preamble hops
DELAYS = 256  # delays tried across one symbol
LONG_PREAMBLE = 4 * 8  # groups
FALSE_ALARM = 1e-4  # a tenth of the limit of TS 36.104 8.5.3
NEARLY = 0.9  # of the highest energy; in some cells two frequencies have the same
SYMBOL_US = 1e6 / 3750
EARLIEST_US = -3.646  # delays one symbol apart look alike; this is where the range starts

Json = dict[str, Any]
Array = NDArray[Any]


def gold(seed: int, length: int) -> list[int]:
    """The Gold sequence of TS 36.211 7.2."""
    x1, x2 = [1] + [0] * 30, [seed >> n & 1 for n in range(31)]
    for n in range(1600 + length - 31):
        x1.append(x1[n + 3] ^ x1[n])
        x2.append(x2[n + 3] ^ x2[n + 2] ^ x2[n + 1] ^ x2[n])
    return [a ^ b for a, b in zip(x1[1600:], x2[1600:])]


@lru_cache
def hops(cell_id: int, repetitions: int) -> Array:
    """The subcarrier of each group, for each preamble of a band (TS 36.211 10.1.6.1): [preamble, group]."""
    bits, f, groups = gold(cell_id, 10 * repetitions), 0, []
    for t in range(repetitions):
        f = (f + sum(bits[10 * t + 1 + n] << n for n in range(9)) % (BAND - 1) + 1) % BAND
        first = (np.arange(BAND) + (f if t > 0 else 0)) % BAND
        third = ((first ^ 1) + BAND // 2) % BAND
        groups += [first, first ^ 1, third, third ^ 1]
    return np.stack(groups, axis=1)


def measure_tones(samples: Array, prefix: int, groups: int) -> Array:
    """The carrier's 48 subcarriers in every group: [antenna, group, subcarrier]. Subcarrier k lies at (k - 23.5) x 3750 Hz."""
    length = prefix + SYMBOLS * SYMBOL
    symbols = samples[:, :groups * length].reshape(-1, groups, length)[:, :, prefix:].reshape(-1, groups, SYMBOLS, SYMBOL)
    # The half subcarrier makes every second symbol the negative of the first.
    symbol = symbols[:, :, 0::2].sum(axis=2) - symbols[:, :, 1::2].sum(axis=2)
    return np.fft.fft(symbol * np.exp(2j * np.pi * 23.5 * np.arange(SYMBOL) / SYMBOL))[:, :, :48]


def power(values: Array) -> Array:
    return np.asarray(values.real**2 + values.imag**2)


def threshold(antennas: int, groups: int, preambles: int) -> float:
    """In noise a peak follows a gamma law. The threshold shares the false alarms among all preambles, frequencies and delays."""
    guesses = preambles * 2 * groups * 2 * BAND
    level = math.log(guesses / FALSE_ALARM)
    for _ in range(10):
        level = math.log(sum(level**i / math.factorial(i) for i in range(antennas)) * guesses / FALSE_ALARM)
    return level


def detect(signal: Json, samples: Array) -> list[Json]:
    hop = hops(signal["cellId"], signal["repetitions"])
    antennas, groups = len(samples), hop.shape[1]
    carrier = measure_tones(samples, PREFIX[signal["format"]], groups)
    detections = []
    for band_start in range(0, signal["subcarriers"], BAND):
        lowest = signal["subcarrierOffset"] + band_start
        tones = carrier[:, :, lowest:lowest + BAND]
        limit = threshold(antennas, groups, signal["subcarriers"]) * groups * power(tones).mean()
        for first in range(BAND):
            # Sum the preamble's groups by subcarrier, at each frequency offset.
            on_subcarrier = hop[first] == np.arange(BAND)[:, np.newaxis]  # [subcarrier, group]
            sums = np.fft.fft(tones.transpose(0, 2, 1) * on_subcarrier, 2 * max(groups, LONG_PREAMBLE))  # [antenna, subcarrier, frequency]

            # No delay gives a higher peak than the sums' magnitudes added up, which rules out most frequencies in noise.
            is_candidate = (np.abs(sums).sum(axis=1) ** 2).sum(axis=0) > limit
            # A long preamble visits each subcarrier several times, so the energy of its sums rules out all but a few.
            if groups >= LONG_PREAMBLE:
                energy = power(sums).sum(axis=(0, 1))
                is_candidate &= energy >= NEARLY * energy.max()
            if not is_candidate.any():
                continue

            # Find the delay at which the subcarriers add in phase.
            peaks = power(DELAYS * np.fft.ifft(sums[:, :, is_candidate], DELAYS, axis=1)).sum(axis=0).max(axis=1)
            if peaks.max() > limit:
                toa_us = (peaks.argmax() * SYMBOL_US / DELAYS - EARLIEST_US) % SYMBOL_US + EARLIEST_US
                detections.append({"preamble": band_start + first, "toaUs": round(float(toa_us), 3)})
    return detections


def answer(signal: Json, samples: Array) -> Json:
    if signal["duplex"] != "fdd" or signal["format"] not in PREFIX or signal["repetitions"] > 64:  # more repetitions have a gap
        return {"unsupported": "FDD formats 0 and 1 only, with up to 64 repetitions"}
    if signal.get("segmentRepetitions", math.inf) < signal["repetitions"]:
        return {"unsupported": "one satellite segment only, since each starts at a new phase"}
    return {"detections": detect(signal, samples)}


def main() -> None:
    greeting = {"protocol": 1, "name": "example-python", "version": "1.1", "channels": ["nprach"], "sampleRateHz": RATE_HZ}
    print(json.dumps(greeting), flush=True)
    while line := sys.stdin.buffer.readline():
        request = json.loads(line)
        data = sys.stdin.buffer.read(8 * request["antennas"] * request["samples"])
        samples = np.frombuffer(data, "<c8").reshape(request["antennas"], request["samples"])
        print(json.dumps(answer(request["signal"], samples)), flush=True)


if __name__ == "__main__":
    main()
