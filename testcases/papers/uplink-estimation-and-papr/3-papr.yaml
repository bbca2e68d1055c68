# yaml-language-server: $schema=../../case-file.schema.json
# Tables 5 and 6, on the data symbols. The paper's figures are claims, met within 0.5 dB; the limits are not the paper's.
kind: papr
source: Paper doi:10.1155/2018/2570165, Tables 5 and 6 (claims); this project, from an independent NumPy model, within 0.5 dB (limits)
defaults:
  signal: {channel: npusch1, firstTone: random, resourceUnits: 1, repetitions: 1, cellId: random, rnti: random}
  symbols: data
  limits: {percentile: 99.9}
cases:
  - id: papers/uplink-estimation-and-papr/papr-1-tone-15khz-bpsk-unshaped
    signal: {spacingKhz: 15, tones: 1, modulation: bpsk, tbs: 16}
    limits: {paprDb: 0.5}
    claims: [{text: Table 5 gives 3.64 dB, about: 3.64, tolerance: 0.5,
              cause: &constant "One tone of the standard's waveform has a constant envelope."}]
  - id: papers/uplink-estimation-and-papr/papr-1-tone-15khz-bpsk-rc
    signal: {spacingKhz: 15, tones: 1, modulation: bpsk, tbs: 16}
    shaping: {filter: rc, rollOff: 0.2}
    limits: {paprDb: 3.7, minPaprDb: 2.7}
    claims: [{text: Table 5 gives 2.74 dB, about: 2.74, tolerance: 0.5,
              cause: &filter "The paper does not say how its filter is applied."}]
  - id: papers/uplink-estimation-and-papr/papr-1-tone-15khz-bpsk-rrc
    signal: {spacingKhz: 15, tones: 1, modulation: bpsk, tbs: 16}
    shaping: {filter: rrc, rollOff: 0.2}
    limits: {paprDb: 3, minPaprDb: 2}
    claims: [{text: Table 5 gives 2.34 dB, about: 2.34, tolerance: 0.5, cause: *filter}]
  - id: papers/uplink-estimation-and-papr/papr-1-tone-3.75khz-bpsk-unshaped
    signal: {spacingKhz: 3.75, tones: 1, modulation: bpsk, tbs: 16}
    limits: {paprDb: 0.5}
    claims: [{text: Table 5 gives 3.55 dB, about: 3.55, tolerance: 0.5, cause: *constant}]
  - id: papers/uplink-estimation-and-papr/papr-1-tone-3.75khz-bpsk-rc
    signal: {spacingKhz: 3.75, tones: 1, modulation: bpsk, tbs: 16}
    shaping: {filter: rc, rollOff: 0.2}
    limits: {paprDb: 3.7, minPaprDb: 2.7}
    claims: [{text: Table 5 gives 2.46 dB, about: 2.46, tolerance: 0.5, cause: *filter}]
  - id: papers/uplink-estimation-and-papr/papr-1-tone-3.75khz-bpsk-rrc
    signal: {spacingKhz: 3.75, tones: 1, modulation: bpsk, tbs: 16}
    shaping: {filter: rrc, rollOff: 0.2}
    limits: {paprDb: 3, minPaprDb: 2}
    claims: [{text: Table 5 gives 2.25 dB, about: 2.25, tolerance: 0.5, cause: *filter}]
  - id: papers/uplink-estimation-and-papr/papr-1-tone-15khz-qpsk-unshaped
    signal: {spacingKhz: 15, tones: 1, modulation: qpsk, tbs: 56}
    limits: {paprDb: 0.5}
    claims: [{text: Table 5 gives 4.4 dB, about: 4.4, tolerance: 0.5, cause: *constant}]
  - id: papers/uplink-estimation-and-papr/papr-1-tone-15khz-qpsk-rc
    signal: {spacingKhz: 15, tones: 1, modulation: qpsk, tbs: 56}
    shaping: {filter: rc, rollOff: 0.2}
    limits: {paprDb: 5.3, minPaprDb: 4.3}
    claims: [{text: Table 5 gives 3.5 dB, about: 3.5, tolerance: 0.5, cause: *filter}]
  - id: papers/uplink-estimation-and-papr/papr-1-tone-15khz-qpsk-rrc
    signal: {spacingKhz: 15, tones: 1, modulation: qpsk, tbs: 56}
    shaping: {filter: rrc, rollOff: 0.2}
    limits: {paprDb: 4.7, minPaprDb: 3.7}
    claims: [{text: Table 5 gives 2.75 dB, about: 2.75, tolerance: 0.5, cause: *filter}]
  - id: papers/uplink-estimation-and-papr/papr-1-tone-3.75khz-qpsk-unshaped
    signal: {spacingKhz: 3.75, tones: 1, modulation: qpsk, tbs: 56}
    limits: {paprDb: 0.5}
    claims: [{text: Table 5 gives 3.7 dB, about: 3.7, tolerance: 0.5, cause: *constant}]
  - id: papers/uplink-estimation-and-papr/papr-1-tone-3.75khz-qpsk-rc
    signal: {spacingKhz: 3.75, tones: 1, modulation: qpsk, tbs: 56}
    shaping: {filter: rc, rollOff: 0.2}
    limits: {paprDb: 5.3, minPaprDb: 4.3}
    claims: [{text: Table 5 gives 3.45 dB, about: 3.45, tolerance: 0.5, cause: *filter}]
  - id: papers/uplink-estimation-and-papr/papr-1-tone-3.75khz-qpsk-rrc
    signal: {spacingKhz: 3.75, tones: 1, modulation: qpsk, tbs: 56}
    shaping: {filter: rrc, rollOff: 0.2}
    limits: {paprDb: 4.7, minPaprDb: 3.7}
    claims: [{text: Table 5 gives 2.7 dB, about: 2.7, tolerance: 0.5, cause: *filter}]
  - id: papers/uplink-estimation-and-papr/papr-3-tones-qpsk-unshaped
    signal: {spacingKhz: 15, tones: 3, modulation: qpsk, tbs: 56}
    limits: {paprDb: 4.26, minPaprDb: 3.26}
    claims: [{text: Table 6 gives 4.4 dB, about: 4.4, tolerance: 0.5,
              cause: &counting "The paper may count pilots, or the peak of each symbol in place of each sample."}]
  - id: papers/uplink-estimation-and-papr/papr-3-tones-qpsk-rc
    signal: {spacingKhz: 15, tones: 3, modulation: qpsk, tbs: 56}
    shaping: {filter: rc, rollOff: 0.2}
    limits: {paprDb: 4.3, minPaprDb: 3.3}
    claims: [{text: Table 6 gives 3.7 dB, about: 3.7, tolerance: 0.5,
              cause: &narrow "A roll-off of 0.2 does not reach any of three tones, so the filter changes nothing."}]
  - id: papers/uplink-estimation-and-papr/papr-3-tones-qpsk-rrc
    signal: {spacingKhz: 15, tones: 3, modulation: qpsk, tbs: 56}
    shaping: {filter: rrc, rollOff: 0.2}
    limits: {paprDb: 4.3, minPaprDb: 3.3}
    claims: [{text: Table 6 gives 2.8 dB, about: 2.8, tolerance: 0.5, cause: *narrow}]
  - id: papers/uplink-estimation-and-papr/papr-6-tones-qpsk-unshaped
    signal: {spacingKhz: 15, tones: 6, modulation: qpsk, tbs: 56}
    limits: {paprDb: 5.94, minPaprDb: 4.94}
    claims: [{text: Table 6 gives 5.45 dB, about: 5.45, tolerance: 0.5, cause: *counting}]
  - id: papers/uplink-estimation-and-papr/papr-6-tones-qpsk-rc
    signal: {spacingKhz: 15, tones: 6, modulation: qpsk, tbs: 56}
    shaping: {filter: rc, rollOff: 0.2}
    limits: {paprDb: 5.8, minPaprDb: 4.8}
    claims: [{text: Table 6 gives 3.8 dB, about: 3.8, tolerance: 0.5, cause: *filter}]
  - id: papers/uplink-estimation-and-papr/papr-6-tones-qpsk-rrc
    signal: {spacingKhz: 15, tones: 6, modulation: qpsk, tbs: 56}
    shaping: {filter: rrc, rollOff: 0.2}
    limits: {paprDb: 5.2, minPaprDb: 4.2}
    claims: [{text: Table 6 gives 3 dB, about: 3, tolerance: 0.5, cause: *filter}]
  - id: papers/uplink-estimation-and-papr/papr-12-tones-qpsk-unshaped
    signal: {spacingKhz: 15, tones: 12, modulation: qpsk, tbs: 56}
    limits: {paprDb: 6.22, minPaprDb: 5.22}
    claims: [{text: Table 6 gives 6.4 dB, about: 6.4, tolerance: 0.5, cause: *counting}]
  - id: papers/uplink-estimation-and-papr/papr-12-tones-qpsk-rc
    signal: {spacingKhz: 15, tones: 12, modulation: qpsk, tbs: 56}
    shaping: {filter: rc, rollOff: 0.2}
    limits: {paprDb: 5.4, minPaprDb: 4.4}
    claims: [{text: Table 6 gives 3.9 dB, about: 3.9, tolerance: 0.5, cause: *filter}]
  - id: papers/uplink-estimation-and-papr/papr-12-tones-qpsk-rrc
    signal: {spacingKhz: 15, tones: 12, modulation: qpsk, tbs: 56}
    shaping: {filter: rrc, rollOff: 0.2}
    limits: {paprDb: 4.9, minPaprDb: 3.9}
    claims: [{text: Table 6 gives 3.4 dB, about: 3.4, tolerance: 0.5, cause: *filter}]
