"""An NPDSCH decoder (TS 36.211 10.2.3, TS 36.212 6.4.2), behind the nbiot receiver protocol.

It transforms each subframe, estimates the channel from the reference signal, adds up the soft bits of all repetitions
and HARQ transmissions, and runs a Viterbi decoder round the tail-biting code.
"""

import json
import sys
from functools import lru_cache
from typing import Any

import numpy as np
from numpy.typing import NDArray

RATE_HZ = 240_000
SUBFRAME = RATE_HZ // 1000  # samples
SYMBOL = RATE_HZ // 15_000  # samples in one symbol, without its prefix
GENERATORS = (0o133, 0o171, 0o165)
OVERLAP = 96  # steps that the decoder runs before the first bit and after the last
CRC24A = 0x1864CFB

Json = dict[str, Any]
Array = NDArray[Any]


@lru_cache(maxsize=4096)
def gold(seed: int, length: int) -> Array:
    """The Gold sequence of TS 36.211 7.2, as +1 for 0 and -1 for 1. Each step makes 28 bits."""
    x1, x2, words = 1, seed, []
    for _ in range((1600 + length) // 28 + 1):
        words.append(x1 ^ x2)
        x1 = x1 >> 28 | ((x1 ^ x1 >> 3) & 0xFFFFFFF) << 3
        x2 = x2 >> 28 | ((x2 ^ x2 >> 1 ^ x2 >> 2 ^ x2 >> 3) & 0xFFFFFFF) << 3
    bits = np.array(words)[:, np.newaxis] >> np.arange(28) & 1
    return np.asarray(1 - 2 * bits.ravel()[1600:1600 + length], np.int8)


def demodulate(samples: Array) -> Array:
    """The resource elements of every whole subframe: [antenna, subframe, symbol, subcarrier] (TS 36.211 10.2.8)."""
    subframes = samples[:, :samples.shape[1] // SUBFRAME * SUBFRAME].reshape(len(samples), -1, SUBFRAME)
    symbols = np.arange(14)
    useful_start = (960 * (symbols // 7) + 10 + 137 * (symbols % 7)) * RATE_HZ / 1_920_000
    windows = np.ceil(useful_start - SYMBOL / 28).astype(int)[:, np.newaxis] + np.arange(SYMBOL)  # from the middle of the prefix
    # Subcarrier k lies at (k - 5.5) x 15 kHz, and its phase counts from the end of the prefix.
    time = (windows - useful_start[:, np.newaxis]) / SYMBOL
    tones = np.exp(-2j * np.pi * time[:, :, np.newaxis] * (np.arange(12) - 5.5)).astype(np.complex64)
    return np.asarray(subframes[:, :, windows].transpose(0, 2, 1, 3) @ tones).transpose(0, 2, 1, 3)


def has_nrs(signal: Json, time: int) -> bool:
    """Time is 10 x frame + subframe. NPSS and NSSS have no reference signal."""
    return not (signal["anchor"] and (time % 10 == 5 or time % 20 == 9))


def is_valid(signal: Json, time: int) -> bool:
    """Whether NPDSCH may take a subframe (TS 36.213 16.4). On an anchor carrier it also waits for NPBCH and SIB1-NB."""
    frame, subframe, sib1, cell = time // 10, time % 10, signal["sib1Repetitions"], signal["cellId"]
    sib1_frame = (frame - {4: 16 * (cell % 4), 8: 16 * (cell % 2), 16: cell % 2}[sib1]) % (256 // sib1) if sib1 else 16
    is_sib1 = subframe == 4 and sib1_frame < 16 and sib1_frame % 2 == 0
    return not signal["anchor"] or (has_nrs(signal, time) and subframe != 0 and not is_sib1)


@lru_cache(maxsize=64)
def nrs(cell: int, port: int) -> Array:
    """The reference signal of one port: [subframe, symbol, subcarrier] (TS 36.211 10.2.6)."""
    grid = np.zeros((10, 14, 12), np.complex64)
    for slot in range(20):
        for symbol in (5, 6):
            signs = gold(1024 * (7 * (slot + 1) + symbol + 1) * (2 * cell + 1) + 2 * cell + 1, 222)[218:]
            grid[slot // 2, slot % 2 * 7 + symbol, (cell + 3 * (port + symbol - 5)) % 6::6] = (signs[0::2] + 1j * signs[1::2]) / 2**0.5
    return grid


def data_elements(signal: Json) -> Array:
    """True where NPDSCH lies: [symbol, subcarrier]. In-band it leaves out LTE's control region and reference signal."""
    cell, crs_ports = signal["cellId"], signal.get("crsPorts", 0)
    is_data = np.all([nrs(cell, port)[0] == 0 for port in range(signal["ports"])], axis=0)
    is_data[:signal.get("controlSymbols", 0)] = False
    if crs_ports == 1:
        is_data[[0, 7], cell % 6::6] = is_data[[4, 11], (cell + 3) % 6::6] = False
    elif crs_ports > 1:
        is_data[[0, 4, 7, 11] + ([1, 8] if crs_ports == 4 else []), cell % 3::3] = False
    return np.asarray(is_data)


def estimate(signal: Json, grid: Array, start: int, port: int) -> Array:
    """The channel from one port: [antenna, subframe]. It is taken to be flat over the carrier, and still over three subframes."""
    times = start + np.arange(grid.shape[1])
    weights = np.array([has_nrs(signal, time) for time in times], float)
    own = np.einsum("atlk,tlk->at", grid, nrs(signal["cellId"], port).conj()[times % 10]) * weights / 8

    def with_neighbours(values: Array) -> Array:
        return np.convolve(values, np.ones(3))[1:-1]

    return np.asarray([with_neighbours(antenna) for antenna in own] / np.maximum(1, with_neighbours(weights)), np.complex64)


def soft_bits(signal: Json, received: Array, gains: list[Array]) -> Array:
    """From [antenna, subframe, element] to [subframe, bit], still scrambled. Positive stands for 0."""
    symbols = (received * gains[0].conj()).sum(axis=0)
    if len(gains) == 2:  # SFBC (TS 36.211 6.3.4.3)
        second = (received.conj() * gains[1]).sum(axis=0)
        symbols[:, 0::2] += second[:, 1::2]
        symbols[:, 1::2] -= second[:, 0::2]
    bits = [symbols.real, symbols.imag]
    if signal["modulation"] == "16qam":
        boundary = 2 / 10**0.5 * (np.abs(gains) ** 2).sum(axis=(0, 1)) / len(gains) ** 0.5
        bits += [boundary - np.abs(part) for part in bits]
    by_symbol: Array = np.stack(bits, axis=-1)
    return by_symbol.reshape(len(symbols), -1)


def code_words(signal: Json, samples: Array) -> Array:
    """The soft bits of each block, added over its repetitions: [block, bit]."""
    start, parts, blocks = 10 * signal["frame"] + signal["subframe"], signal["subframes"], signal["transportBlocks"]
    grid = demodulate(samples)
    used = [offset for offset in range(grid.shape[1]) if is_valid(signal, start + offset)][:blocks * parts * signal["repetitions"]]
    gains = [estimate(signal, grid, start, port)[:, used, np.newaxis] for port in range(signal["ports"])]
    soft = soft_bits(signal, grid[:, used][:, :, data_elements(signal)], gains)

    # A run sends each part up to four times over. Each run has its own scrambling, and the blocks take runs in turn.
    copies = min(signal["repetitions"], 4)
    runs = soft.reshape(-1, parts, copies, soft.shape[1]).sum(axis=2).reshape(-1, parts * soft.shape[1])
    for run, offset in zip(runs, used[::copies * parts]):
        frame, subframe = divmod(start + offset, 10)
        run *= gold((signal["rnti"] << 14) + (frame % 2 << 13) + (subframe << 9) + signal["cellId"], len(run))
    return np.asarray(runs.reshape(-1, blocks, runs.shape[1]).sum(axis=0))


def undo_rate_matching(soft: Array, length: int) -> Array:
    """To [bit, stream] (TS 36.212 5.1.4.2)."""
    rows = -(-length // 32)
    columns = [int(f"{(column + 16) % 32:05b}"[::-1], 2) for column in range(32)]
    order = (np.arange(32 * rows).reshape(rows, 32)[:, columns].T - (32 * rows - length)).ravel()
    places = (3 * order[order >= 0] + np.arange(3)[:, np.newaxis]).ravel()
    return np.bincount(np.resize(places, len(soft)), soft, 3 * length).reshape(length, 3)


def viterbi(soft: Array) -> list[int]:
    """The encoder's register holds seven bits, the newest highest. Its upper six are the new state, and its lower six the old."""
    signs = np.array([[1 - 2 * (bin(register & taps).count("1") % 2) for register in range(128)] for taps in GENERATORS])
    branches = (soft[np.arange(-OVERLAP, len(soft) + OVERLAP) % len(soft)] @ signs).reshape(-1, 2, 64)
    metrics = np.zeros(64)
    for step in branches:
        step += metrics
        candidates = step.reshape(64, 2)
        metrics = np.maximum(candidates[:, 0], candidates[:, 1])
    state, bits = int(metrics.argmax()), []
    for choices in (branches[::-1, :, 1::2] > branches[::-1, :, 0::2]).reshape(-1, 64):
        bits.append(state >> 5)
        state = (2 * state + int(choices[state])) % 64
    return bits[::-1][OVERLAP:-OVERLAP]


def decode(soft: Array, size: int) -> Json:
    bits, register = viterbi(undo_rate_matching(soft, size + 24)), 0
    for bit in bits:
        register = register << 1 | bit
        register ^= CRC24A * (register >> 24)
    # Silence would decode to all zeros, whose CRC holds.
    return {"crcOk": register == 0 and bool(soft.any()), "payload": np.packbits(bits[:size]).tobytes().hex()}


def main() -> None:
    greeting = {"protocol": 1, "name": "example-python-npdsch", "version": "1.0", "channels": ["npdsch"], "sampleRateHz": RATE_HZ}
    print(json.dumps(greeting), flush=True)
    soft = np.zeros(0)
    while line := sys.stdin.buffer.readline():
        request = json.loads(line)
        signal, data = request["signal"], sys.stdin.buffer.read(8 * request["antennas"] * request["samples"])
        if signal["rnti"] == 0xFFFF or signal.keys() & {"rotation", "gapMs", "durationMs"}:
            print(json.dumps({"unsupported": "no system information, rotation, gaps or parts of a transmission"}), flush=True)
            continue
        latest = code_words(signal, np.frombuffer(data, "<c8").reshape(request["antennas"], request["samples"]))
        soft = latest if request["newData"] else soft + latest  # HARQ sends the same code word again
        print(json.dumps({"blocks": [decode(block, signal["tbs"]) for block in soft]}), flush=True)


if __name__ == "__main__":
    main()
