# yaml-language-server: $schema=../case-file.schema.json
# TS 36.104 8.5.3.1 sets its false-alarm limit for any number of antennas, repetitions and subcarriers, but its rows try only a few.
# A threshold that is tuned to those fails here. The limit is the clause's; the choice of configurations is this project's.
kind: nprach-detection
source: This project's own limit
defaults:
  signal: {channel: nprach, format: "0", cellId: 0}
  limits: {falseAlarm: 0.001}
cases:
  - id: robustness/nprach/false-alarms-1rx-r1-12-subcarriers
    antennas: 1
    signal: {repetitions: 1, subcarriers: 12}
  - id: robustness/nprach/false-alarms-1rx-r1-48-subcarriers
    antennas: 1
    signal: {repetitions: 1, subcarriers: 48}
  - id: robustness/nprach/false-alarms-1rx-r4-12-subcarriers
    antennas: 1
    signal: {repetitions: 4, subcarriers: 12}
  - id: robustness/nprach/false-alarms-1rx-r4-48-subcarriers
    antennas: 1
    signal: {repetitions: 4, subcarriers: 48}
  - id: robustness/nprach/false-alarms-4rx-r1-12-subcarriers
    antennas: 4
    signal: {repetitions: 1, subcarriers: 12}
  - id: robustness/nprach/false-alarms-4rx-r1-48-subcarriers
    antennas: 4
    signal: {repetitions: 1, subcarriers: 48}
  - id: robustness/nprach/false-alarms-4rx-r4-12-subcarriers
    antennas: 4
    signal: {repetitions: 4, subcarriers: 12}
  - id: robustness/nprach/false-alarms-4rx-r4-48-subcarriers
    antennas: 4
    signal: {repetitions: 4, subcarriers: 48}
  - id: robustness/nprach/false-alarms-8rx-r2-24-subcarriers
    antennas: 8
    signal: {repetitions: 2, subcarriers: 24}
  - id: robustness/nprach/false-alarms-1rx-r64-12-subcarriers
    antennas: 1
    signal: {repetitions: 64, subcarriers: 12}
