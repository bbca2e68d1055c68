<?xml version="1.0" encoding="utf-8"?>
<testsuites name="nbiot (not a conformance run)" tests="8" failures="3" errors="1" time="12.5">
  <testsuite name="nbiot (not a conformance run)" tests="8" failures="3" errors="1" time="12.5" skipped="2" timestamp="2026-03-04T09:30:00">
    <properties>
      <property name="receiver" value="acme 1.2" />
      <property name="tool" value="nbiot 1.2.3" />
      <property name="seed" value="7" />
      <property name="conformanceRun" value="false" />
      <property name="standing" value="Not a conformance run. It holds cases with limits that are not 3GPP's." />
      <property name="subject" value="part of TS 36.104 clauses 8.5.1 and 8.5.3; 1 case of papers" />
      <property name="decision" value="confident" />
      <property name="notices" value="Decision rule. Confident: a check that is still open at its trial cap is inconclusive." />
      <property name="claims" value="Published claims, which no verdict depends on: 1 of 3 claims reproduced (1 not reproduced, 1 past a bound)." />
    </properties>
    <testcase classname="nbiot (not a conformance run)" name="36.104/nprach/fdd-f0-r8-epa1" time="1.25">
      <system-out>TS 36.104 V19.2.0 Table 8.5.3.2.1-1
FDD format 0, 8 repetitions, EPA 1 Hz, 200 Hz offset, 2 antennas
SNR 6.1 dB
Pass: detection 99.78 % (99.01 to 100 %), limit ≥ 99 %, 896 trials
Pass: falseAlarm 0 % (0 to 0.098 %), limit ≤ 0.1 %, 4,480 trials
Margin: +6.5 dB (+6.3 to +6.8)
Limit just met at: -0.4 dB SNR
An ideal receiver needs: about -1.7 dB SNR
Not detected: 1
Timing bias: 0.125 µs (0.08 to 0.17)
Baseline: Gained 0.8 dB.</system-out>
    </testcase>
    <testcase classname="nbiot (not a conformance run)" name="36.104/nprach/fdd-f0-r9-epa1" time="1.25">
      <failure type="fail" message="detection 95.31 % (90.12 to 98.73 %), limit ≥ 99 %, 256 trials">TS 36.104 V19.2.0 Table 8.5.3.2.1-1
FDD format 0, 8 repetitions, EPA 1 Hz, 200 Hz offset, 2 antennas
SNR 6.1 dB
Fail: detection 95.31 % (90.12 to 98.73 %), limit ≥ 99 %, 256 trials
Margin: -1.2 dB (-1.4 to -0.9)
Limit just met at: 7.3 dB SNR
An ideal receiver needs: about -1.7 dB SNR
Baseline: The baseline does not hold this case.
Diagnosis: Timing is 4.2 µs late on every trial.
Detection: trials 17, 403 were the first to go wrong. To replay one: nbiot replay 36.104/nprach/fdd-f0-r8-epa1 --trial 17 --seed 7 --out trial.sigmf-meta</failure>
    </testcase>
    <testcase classname="nbiot (not a conformance run)" name="36.104/npusch1/a16-1-r2" time="0">
      <failure type="regression" message="It lost 1.5 dB against the baseline.">It lost 1.5 dB against the baseline.
TS 36.104 V19.2.0 Table 8.5.1.1.1-1
A16-1, 3.75 kHz, 1 tone, ETU 1 Hz, 2 antennas
SNR -2.1 dB
Pass: throughput 84.21 % (71.23 to 95.07 %), limit ≥ 70 %, 64 trials
Margin: +6.0 dB (+5.8 to +6.3)
Limit just met at: -8.1 dB SNR
Baseline: Lost 1.5 dB.</failure>
    </testcase>
    <testcase classname="nbiot (not a conformance run)" name="36.104/npusch1/a16-7" time="0">
      <skipped message="no 16QAM">no 16QAM</skipped>
    </testcase>
    <testcase classname="nbiot (not a conformance run)" name="36.104/npusch1/a16-6" time="0">
      <error type="error" message="The receiver exited with code 139.">The receiver exited with code 139.
TS 36.104 V19.2.0 Table 8.5.1.1.1-1
SNR -2.1 dB
Throughput: trial 3 went wrong. To replay it: nbiot replay 36.104/npusch1/a16-6 --trial 3 --seed 7</error>
    </testcase>
    <testcase classname="nbiot (not a conformance run)" name="36.104/npusch2/3k75-r1" time="0">
      <failure type="inconclusive" message="The trial cap was reached.">The trial cap was reached.
TS 36.104 V19.2.0 Table 8.5.1.1.1-1
SNR -2.1 dB
Inconclusive: missedAck 0.97 % (0.71 to 1.21 %), limit ≤ 1 %, 10,000 trials
No margin: The limit is not met at any SNR.</failure>
    </testcase>
    <testcase classname="nbiot (not a conformance run)" name="papers/uplink/papr" time="0">
      <system-out>Not a 3GPP requirement. Based on: A paper, Table 5
Pass: paprDb 5.91 dB (5.85 to 5.98 dB), limit ≤ 6.4 dB, 2,000 trials
Reproduced: PAPR of 12 tones: published 5.9 dB, measured 5.91 dB (5.85 to 5.98).
Not reproduced: Gain of shaping: published 3 dB, measured 1.2 dB (1.1 to 1.3). The paper does not oversample.
Past a physical bound: SNR at BER 0.1: published -30 dB, measured -. Below the capacity limit.
Note: Gaps are left out of the percentile.</system-out>
    </testcase>
    <testcase classname="nbiot (not a conformance run)" name="36.104/npusch2/15k-r1" time="0">
      <skipped message="Not selected for this run." />
    </testcase>
  </testsuite>
</testsuites>
