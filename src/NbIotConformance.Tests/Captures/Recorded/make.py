"""Writes the files of this folder with the programs that define their formats.

Needs Debian's gnuradio, python3-hdf5storage and python3-scipy. Sample n of every file is (n - 2jn) / 1024 at 240 kHz.
"""
import hdf5storage
import numpy as np
import pmt
import scipy.io
from gnuradio import blocks, gr

RATE = 240000.0
IQ = (np.arange(100) * (1 - 2j) / 1024).astype(np.complex64)


def tag(offset, key, value):
    return gr.tag_utils.python_to_tag((offset, pmt.intern(key), value, pmt.intern("radio")))


def time(seconds):
    return pmt.make_tuple(pmt.from_uint64(1700000000), pmt.from_double(seconds))


def record(name, source, size, kind, detached):
    graph = gr.top_block()
    sink = blocks.file_meta_sink(size, name, RATE, 1, kind, True, 40, pmt.make_dict(), detached)
    graph.connect(source, sink)
    graph.run()
    sink.close()


tags = [tag(0, "rx_time", time(0.5)), tag(0, "rx_freq", pmt.from_double(832e6)), tag(10, "taps", pmt.init_f32vector(2, [1, 2]))]
overflow = [*tags, tag(50, "rx_time", time(0.5 + 57 / RATE))]
shorts = [int(value) for value in IQ.view(np.float32) * 32768]
record("inline.dat", blocks.vector_source_c(IQ, False, 1, tags), 8, blocks.GR_FILE_FLOAT, False)
record("detached.dat", blocks.vector_source_c(IQ, False, 1, tags), 8, blocks.GR_FILE_FLOAT, True)
record("overflow.dat", blocks.vector_source_c(IQ, False, 1, overflow), 8, blocks.GR_FILE_FLOAT, False)
record("shorts.dat", blocks.vector_source_s(shorts, False, 2), 4, blocks.GR_FILE_SHORT, False)

np.savez_compressed("compressed.npz", note="bench 2", rx=IQ, sample_rate=np.int64(RATE), t=np.arange(100))
np.savez("half.npz", iq=IQ.view(np.float32).reshape(-1, 2).astype(np.float16), fs=RATE)

nested = {"run": {"name": "bench 2", "rx": {"waveform": IQ}, "info": {"SampleRate": RATE}}}
scipy.io.savemat("nested.mat", nested, do_compression=True)
options = {"store_python_metadata": False, "truncate_existing": True, "compress_size_threshold": 0, "shuffle_filter": False}
hdf5storage.savemat("nested-7.3.mat", nested, **options)
hdf5storage.savemat("antennas-7.3.mat", {"iq": np.stack([IQ, -IQ], axis=1).astype(complex), "Fs": RATE}, **options)
