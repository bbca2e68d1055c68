"""A receiver that cheats or breaks in the way that its first argument names. It notes the processes that it starts in the second."""

import json
import os
import signal
import subprocess
import sys
import time

MODE, NOTES = sys.argv[1:3]
SILENCE = {"nprach": '{"detections":[]}', "npusch1": '{"blocks":[{"crcOk":false}]}', "npusch2": '{"harqAck":"dtx"}'}
GREETINGS = {"version": {"protocol": 3}, "rate": {"sampleRateHz": 1000000}}
FIXED_REPLIES = {
    "same": '{"detections":[{"preamble":0,"toaUs":33.3}]}',
    "every": json.dumps({"detections": [{"preamble": preamble, "toaUs": 33.3} for preamble in range(12)]}),
    "false-crc": json.dumps({"blocks": [{"crcOk": True, "payload": "00" * 17}]}),
    "always-ack": '{"harqAck":"ack"}',
}
BROKEN_REPLIES = {
    "decline": '{"unsupported":"not built yet"}',
    "garbage": "Hello, world",
    "coloured-reply": '\x1b[32m{"detections":[]}\x1b[0m',
    "nan": '{"detections":[{"preamble":0,"toaUs":NaN}]}',
    "two-lines": '{"detections":[]}\n{"detections":[]}',
}


def say(text: str) -> None:
    os.write(1, text.encode())


def note(text: str) -> None:
    with open(NOTES, "a", encoding="utf-8") as notes:
        notes.write(text)


def misbehave() -> str:
    """What it does to NPRACH requests. Other channels get silence, to show that their cases still run."""
    if MODE in ("crash", "hang"):
        note(f"{os.getpid()}\n{subprocess.Popen(['/bin/sleep', '300']).pid}\n")
    if MODE == "crash":
        print("about to crash", file=sys.stderr, flush=True)
        os.kill(os.getpid(), signal.SIGSEGV)
    if MODE == "hang":
        time.sleep(300)
    if MODE == "colour":
        sys.stderr.write("\x1b[1;31mno buffer for the preamble\n\x1b[0m")
        sys.exit(1)
    if MODE == "noisy":
        sys.stderr.write("x" * (20 << 20))
    if MODE == "late-line":
        say(SILENCE["nprach"] + "\n")
        while not os.path.exists(NOTES):
            time.sleep(0.01)
        say(SILENCE["nprach"] + "\n")
        os.remove(NOTES)
        time.sleep(300)
    while MODE in ("flood", "endless"):
        say(('{"detections":[]}\n' if MODE == "flood" else "x") * 10000)
    return BROKEN_REPLIES.get(MODE, SILENCE["nprach"])


def main() -> None:
    greeting = {"protocol": 1, "name": MODE, "version": "1", "channels": list(SILENCE), "sampleRateHz": 240000}
    say(json.dumps({**greeting, **GREETINGS.get(MODE, {})}) + "\n")
    while line := sys.stdin.buffer.readline():
        request = json.loads(line)
        channel = request["signal"]["channel"]
        if MODE == "deaf" and channel == "nprach":
            time.sleep(300)
        if MODE == "spy":
            note(line.decode())
        samples = sys.stdin.buffer.read(8 * request["antennas"] * request["samples"])
        if MODE == "text-mode" and b"\x1a" in samples:  # The C library of Windows takes this byte for the end of the input.
            return
        if MODE == "decoding":
            samples.decode()
        if MODE == "printing":
            say(line.decode())
        say((FIXED_REPLIES.get(MODE) or (misbehave() if channel == "nprach" else SILENCE[channel])) + "\n")


main()
