# yaml-language-server: $schema=../case-file.schema.json
# The standard's waveform on several tones: its data symbols, and whole bursts with the pilots of any cell.
kind: papr
source: This project, from an independent NumPy model of the data symbols, within 0.3 dB
defaults:
  signal: {channel: npusch1, firstTone: random, resourceUnits: 1, repetitions: 1, cellId: random, rnti: random}
  limits: {percentile: 99.9}
cases:
  - id: papr/unshaped/3-tones-qpsk-data
    signal: {spacingKhz: 15, tones: 3, modulation: qpsk, tbs: 56}
    symbols: data
    limits: {paprDb: 4.06, minPaprDb: 3.46}
  - id: papr/unshaped/6-tones-qpsk-data
    signal: {spacingKhz: 15, tones: 6, modulation: qpsk, tbs: 56}
    symbols: data
    limits: {paprDb: 5.74, minPaprDb: 5.14}
  - id: papr/unshaped/12-tones-qpsk-data
    signal: {spacingKhz: 15, tones: 12, modulation: qpsk, tbs: 56}
    symbols: data
    limits: {paprDb: 6.02, minPaprDb: 5.42}
  - id: papr/unshaped/3-tones-qpsk
    signal: {spacingKhz: 15, tones: 3, modulation: qpsk, tbs: 56}
    source: Paper doi:10.1155/2018/2570165, Table 6
    limits: {paprDb: 4.4}
  - id: papr/unshaped/6-tones-qpsk
    signal: {spacingKhz: 15, tones: 6, modulation: qpsk, tbs: 56}
    source: This project, the limit of the data symbols, kept for the whole burst
    limits: {paprDb: 5.74}
  - id: papr/unshaped/12-tones-qpsk
    signal: {spacingKhz: 15, tones: 12, modulation: qpsk, tbs: 56}
    source: Paper doi:10.1155/2018/2570165, Table 6
    limits: {paprDb: 6.4}
