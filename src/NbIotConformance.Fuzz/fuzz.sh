#!/bin/bash
# Usage: fuzz.sh [SECONDS [TARGET...]]. Fuzzes each parser for that long, and prints what crashed or hung. Needs Debian's afl++.
set -euo pipefail
cd "$(dirname "$0")/../.."
seconds=${1:-60}
shift || true
work=$PWD/artifacts/fuzz
plain=(dotnet "$work/plain/NbIotConformance.Fuzz.dll")
rm -rf "$work"

dotnet tool restore >/dev/null
dotnet build src/NbIotConformance.Fuzz -c Release --verbosity quiet >/dev/null
mkdir -p "$work/finds" "$work/scratch"
cp -r src/NbIotConformance.Fuzz/bin/Release/net10.0 "$work/plain"
cp -r "$work/plain" "$work/instrumented"
for project in Text Simulation Captures Engine Hosting Cases Runs Vectors; do
    dotnet sharpfuzz "$work/instrumented/NbIotConformance.$project.dll"
done
"${plain[@]}" seeds "$work/seeds"
[ $# -gt 0 ] || { seeds=("$work"/seeds/*) && set -- "${seeds[@]##*/}"; }

status=0
shopt -s nullglob
export AFL_SKIP_BIN_CHECK=1 AFL_NO_UI=1 AFL_SKIP_CPUFREQ=1 AFL_NO_AFFINITY=1 AFL_I_DONT_CARE_ABOUT_MISSING_CRASHES=1
for target in "$@"; do
    afl-fuzz -V "$seconds" -i "$work/seeds/$target" -o "$work/finds/$target" -t 10000 -m none -G 65536 \
        -- dotnet "$work/instrumented/NbIotConformance.Fuzz.dll" fuzz "$target" "$work/scratch" >"$work/finds/$target.log"
    found=$work/finds/$target/default
    crashes=("$found"/crashes/id*) hangs=("$found"/hangs/id*)
    echo "$target: $(awk '/^execs_done/ { print $3 }' "$found/fuzzer_stats") inputs, ${#crashes[@]} crashes, ${#hangs[@]} hangs"
    "${plain[@]}" explain "$target" "$work/scratch" "${crashes[@]}" || status=1
    [ "${#hangs[@]}" -eq 0 ] || status=1
done
exit "$status"
