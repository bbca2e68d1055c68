# yaml-language-server: $schema=../../case-file.schema.json
# Tables 5 and 6 by equations 30 to 32: the peak of each transport block's data symbols. The paper's figures are claims, met within 0.5 dB.
kind: papr
source: Paper doi:10.1155/2018/2570165, Tables 5 and 6 (claims); this project, from an independent NumPy model, within 0.5 dB (limits)
defaults:
  signal: {channel: npusch1, firstTone: random, resourceUnits: 1, repetitions: 1, cellId: random, rnti: random}
  symbols: data
  statistic: block-peaks
  limits: {percentile: 99.9}
cases:
  - id: papers/uplink-estimation-and-papr/block-papr-1-tone-15khz-bpsk-unshaped
    signal: {spacingKhz: 15, tones: 1, modulation: bpsk, tbs: 16}
    limits: {paprDb: 0.5}
    claims: [{text: Table 5 gives 3.64 dB, about: 3.64, tolerance: 0.5,
              cause: &constant "One tone of the standard's waveform has a constant envelope."}]
  - id: papers/uplink-estimation-and-papr/block-papr-1-tone-15khz-bpsk-rc
    signal: {spacingKhz: 15, tones: 1, modulation: bpsk, tbs: 16}
    shaping: {filter: rc, rollOff: 0.2}
    limits: {paprDb: 4.11, minPaprDb: 3.11}
    claims: [{text: Table 5 gives 2.74 dB, about: 2.74, tolerance: 0.5,
              notTested: &raises "Our filter raises the PAPR of a constant envelope, where the paper's lowers that of some other waveform."}]
  - id: papers/uplink-estimation-and-papr/block-papr-1-tone-15khz-bpsk-rrc
    signal: {spacingKhz: 15, tones: 1, modulation: bpsk, tbs: 16}
    shaping: {filter: rrc, rollOff: 0.2}
    limits: {paprDb: 3.25, minPaprDb: 2.25}
    claims: [{text: Table 5 gives 2.34 dB, about: 2.34, tolerance: 0.5, notTested: *raises}]
  - id: papers/uplink-estimation-and-papr/block-papr-1-tone-3.75khz-bpsk-unshaped
    signal: {spacingKhz: 3.75, tones: 1, modulation: bpsk, tbs: 16}
    limits: {paprDb: 0.5}
    claims: [{text: Table 5 gives 3.55 dB, about: 3.55, tolerance: 0.5, cause: *constant}]
  - id: papers/uplink-estimation-and-papr/block-papr-1-tone-3.75khz-bpsk-rc
    signal: {spacingKhz: 3.75, tones: 1, modulation: bpsk, tbs: 16}
    shaping: {filter: rc, rollOff: 0.2}
    limits: {paprDb: 4.11, minPaprDb: 3.11}
    claims: [{text: Table 5 gives 2.46 dB, about: 2.46, tolerance: 0.5, notTested: *raises}]
  - id: papers/uplink-estimation-and-papr/block-papr-1-tone-3.75khz-bpsk-rrc
    signal: {spacingKhz: 3.75, tones: 1, modulation: bpsk, tbs: 16}
    shaping: {filter: rrc, rollOff: 0.2}
    limits: {paprDb: 3.25, minPaprDb: 2.25}
    claims: [{text: Table 5 gives 2.25 dB, about: 2.25, tolerance: 0.5, notTested: *raises}]
  - id: papers/uplink-estimation-and-papr/block-papr-1-tone-15khz-qpsk-unshaped
    signal: {spacingKhz: 15, tones: 1, modulation: qpsk, tbs: 56}
    limits: {paprDb: 0.5}
    claims: [{text: Table 5 gives 4.4 dB, about: 4.4, tolerance: 0.5, cause: *constant}]
  - id: papers/uplink-estimation-and-papr/block-papr-1-tone-15khz-qpsk-rc
    signal: {spacingKhz: 15, tones: 1, modulation: qpsk, tbs: 56}
    shaping: {filter: rc, rollOff: 0.2}
    limits: {paprDb: 6.19, minPaprDb: 5.19}
    claims: [{text: Table 5 gives 3.5 dB, about: 3.5, tolerance: 0.5, notTested: *raises}]
  - id: papers/uplink-estimation-and-papr/block-papr-1-tone-15khz-qpsk-rrc
    signal: {spacingKhz: 15, tones: 1, modulation: qpsk, tbs: 56}
    shaping: {filter: rrc, rollOff: 0.2}
    limits: {paprDb: 5.38, minPaprDb: 4.38}
    claims: [{text: Table 5 gives 2.75 dB, about: 2.75, tolerance: 0.5, notTested: *raises}]
  - id: papers/uplink-estimation-and-papr/block-papr-1-tone-3.75khz-qpsk-unshaped
    signal: {spacingKhz: 3.75, tones: 1, modulation: qpsk, tbs: 56}
    limits: {paprDb: 0.5}
    claims: [{text: Table 5 gives 3.7 dB, about: 3.7, tolerance: 0.5, cause: *constant}]
  - id: papers/uplink-estimation-and-papr/block-papr-1-tone-3.75khz-qpsk-rc
    signal: {spacingKhz: 3.75, tones: 1, modulation: qpsk, tbs: 56}
    shaping: {filter: rc, rollOff: 0.2}
    limits: {paprDb: 6.19, minPaprDb: 5.19}
    claims: [{text: Table 5 gives 3.45 dB, about: 3.45, tolerance: 0.5, notTested: *raises}]
  - id: papers/uplink-estimation-and-papr/block-papr-1-tone-3.75khz-qpsk-rrc
    signal: {spacingKhz: 3.75, tones: 1, modulation: qpsk, tbs: 56}
    shaping: {filter: rrc, rollOff: 0.2}
    limits: {paprDb: 5.38, minPaprDb: 4.38}
    claims: [{text: Table 5 gives 2.7 dB, about: 2.7, tolerance: 0.5, notTested: *raises}]
  - id: papers/uplink-estimation-and-papr/block-papr-3-tones-qpsk-unshaped
    signal: {spacingKhz: 15, tones: 3, modulation: qpsk, tbs: 56}
    limits: {paprDb: 4.26, minPaprDb: 3.26}
    claims: [{text: Table 6 gives 4.4 dB, about: 4.4, tolerance: 0.5,
              cause: &counting "Not known. The paper does not say whether pilots count, or how long a block is."}]
  - id: papers/uplink-estimation-and-papr/block-papr-3-tones-qpsk-rc
    signal: {spacingKhz: 15, tones: 3, modulation: qpsk, tbs: 56}
    shaping: {filter: rc, rollOff: 0.2}
    limits: {paprDb: 4.26, minPaprDb: 3.26}
    claims: [{text: Table 6 gives 3.7 dB, about: 3.7, tolerance: 0.5,
              notTested: &narrow "Our filter, with a roll-off of 0.2, reaches none of three tones and changes nothing."}]
  - id: papers/uplink-estimation-and-papr/block-papr-3-tones-qpsk-rrc
    signal: {spacingKhz: 15, tones: 3, modulation: qpsk, tbs: 56}
    shaping: {filter: rrc, rollOff: 0.2}
    limits: {paprDb: 4.26, minPaprDb: 3.26}
    claims: [{text: Table 6 gives 2.8 dB, about: 2.8, tolerance: 0.5, notTested: *narrow}]
  - id: papers/uplink-estimation-and-papr/block-papr-6-tones-qpsk-unshaped
    signal: {spacingKhz: 15, tones: 6, modulation: qpsk, tbs: 56}
    limits: {paprDb: 6.25, minPaprDb: 5.25}
    claims: [{text: Table 6 gives 5.45 dB, about: 5.45, tolerance: 0.5, cause: *counting}]
  - id: papers/uplink-estimation-and-papr/block-papr-6-tones-qpsk-rc
    signal: {spacingKhz: 15, tones: 6, modulation: qpsk, tbs: 56}
    shaping: {filter: rc, rollOff: 0.2}
    limits: {paprDb: 6.14, minPaprDb: 5.14}
    claims: [{text: Table 6 gives 3.8 dB, about: 3.8, tolerance: 0.5,
              cause: &filter "The paper does not say how its filter is applied."}]
  - id: papers/uplink-estimation-and-papr/block-papr-6-tones-qpsk-rrc
    signal: {spacingKhz: 15, tones: 6, modulation: qpsk, tbs: 56}
    shaping: {filter: rrc, rollOff: 0.2}
    limits: {paprDb: 5.50, minPaprDb: 4.50}
    claims: [{text: Table 6 gives 3 dB, about: 3, tolerance: 0.5, cause: *filter}]
  - id: papers/uplink-estimation-and-papr/block-papr-12-tones-qpsk-unshaped
    signal: {spacingKhz: 15, tones: 12, modulation: qpsk, tbs: 56}
    limits: {paprDb: 7.80, minPaprDb: 6.80}
    claims: [{text: Table 6 gives 6.4 dB, about: 6.4, tolerance: 0.5, cause: *counting}]
  - id: papers/uplink-estimation-and-papr/block-papr-12-tones-qpsk-rc
    signal: {spacingKhz: 15, tones: 12, modulation: qpsk, tbs: 56}
    shaping: {filter: rc, rollOff: 0.2}
    limits: {paprDb: 6.40, minPaprDb: 5.40}
    claims: [{text: Table 6 gives 3.9 dB, about: 3.9, tolerance: 0.5, cause: *filter}]
  - id: papers/uplink-estimation-and-papr/block-papr-12-tones-qpsk-rrc
    signal: {spacingKhz: 15, tones: 12, modulation: qpsk, tbs: 56}
    shaping: {filter: rrc, rollOff: 0.2}
    limits: {paprDb: 5.47, minPaprDb: 4.47}
    claims: [{text: Table 6 gives 3.4 dB, about: 3.4, tolerance: 0.5, cause: *filter}]
