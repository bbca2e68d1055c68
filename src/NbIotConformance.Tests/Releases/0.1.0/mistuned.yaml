kind: nprach-detection
source: A laboratory's own
defaults:
  signal: {channel: nprach, format: "0", repetitions: 2, cellId: 0, preamble: 3}
  capture: {path: preamble.sc16, sampleRateHz: 240000, startSample: 200}
  snrDb: 5
  limits: {detection: 0.8}
cases:
  - {id: lab/500hz-off, capture: {carrierOffsetHz: 500}}
  - {id: lab/1100hz-off, capture: {carrierOffsetHz: 1100}}
