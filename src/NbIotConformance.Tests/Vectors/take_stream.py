"""Takes a live playback with GNU Radio, and writes each antenna to a file: take_stream.py PORT SAMPLES FILE..."""
import sys
import time

from gnuradio import blocks, gr, zeromq  # type: ignore

port, samples = int(sys.argv[1]), int(sys.argv[2])
flowgraph = gr.top_block()
chains = [
    (
        zeromq.req_source(gr.sizeof_gr_complex, 1, f"tcp://127.0.0.1:{port + antenna}", 100, False, -1),
        blocks.head(gr.sizeof_gr_complex, samples),
        blocks.file_sink(gr.sizeof_gr_complex, path),
    )
    for antenna, path in enumerate(sys.argv[3:])
]
for chain in chains:
    flowgraph.connect(*chain)

# A ZeroMQ source never ends by itself.
flowgraph.start()
while any(sink.nitems_read(0) < samples for _, _, sink in chains):
    time.sleep(0.1)
flowgraph.stop()
flowgraph.wait()
