#!/bin/sh
# Fails a CI job when a receiver is worse than in a baseline.
set -eu

usage() {
    cat <<'END'
Usage: gate.sh [--gate | --quick] --receiver R --baseline FILE [--out DIR] [CASES...] [OPTIONS...]

Runs nbiot with these arguments, and exits with its code. DIR is reports/latest unless given.
Make the baseline with 'nbiot gate --record'.
With --gate or --quick, a file of --config may give the receiver and the baseline.

  --gate                Runs 'nbiot gate', which fails only a regression
  --quick               Runs 'nbiot gate --quick', for each push
  neither               Runs 'nbiot run', which also fails a row that does not conform

  NBIOT                 The tool's command, split at spaces (default: nbiot), or the path of the tool
  GITHUB_STEP_SUMMARY   If set, summary.md is appended to this file

Example: gate.sh --gate --receiver 'exec:./build/rx' --baseline baseline.json '36.104/nprach/*' --tolerance 0.3
END
}

refuse() {
    printf 'gate.sh: %s See gate.sh --help.\n' "$1" >&2
    exit 2
}

receiver='' baseline='' config='' out=reports/latest command=run

# Takes out the script's own options. The rest go round to the end of the list, in order, and on to the tool.
left=$#
while [ "$left" -gt 0 ]; do
    word=$1
    shift
    left=$((left - 1))
    case $word in
        -h | --help) usage; exit 0 ;;
        --receiver | --baseline | --out)
            [ "$left" -gt 0 ] || refuse "$word needs a value."
            word=$word=$1
            shift
            left=$((left - 1))
            ;;
    esac
    case $word in
        --receiver=*) receiver=${word#*=} ;;
        --baseline=*) baseline=${word#*=} ;;
        --out=*) out=${word#*=} ;;
        --gate) command=gate ;;
        --quick) command=gate; set -- "$@" "$word" ;;
        --config | --config=*) config=yes; set -- "$@" "$word" ;;
        *) set -- "$@" "$word" ;;
    esac
done

# 'nbiot gate' refuses a file that lacks the baseline or its receiver. 'nbiot run' would pass without them.
[ "$command" = gate ] || config=''
[ -n "$receiver$config" ] || refuse "--receiver is missing."
[ -n "$baseline$config" ] || refuse "--baseline is missing."
[ -n "$out" ] || refuse "--out is empty."

set -- "$command" "$@" ${receiver:+--receiver "$receiver"} ${baseline:+--baseline "$baseline"} --out "$out"
tool=${NBIOT:-nbiot}
if [ -f "$tool" ]; then
    set -- "$tool" "$@"
else
    set -f
    # shellcheck disable=SC2086 # The command may have arguments of its own, as in 'dotnet nbiot.dll'.
    set -- $tool "$@"
    set +f
fi
command -v "$1" >/dev/null || refuse "there is no command '$1'. Install the tool, or set NBIOT to its command."

# An earlier run's verdict must not stand in for a run that ends before it writes its own.
rm -f -- "$out/summary.md" "$out/junit.xml"

status=0
"$@" || status=$?

if [ -n "${GITHUB_STEP_SUMMARY:-}" ]; then
    {
        cat -- "$out/summary.md" 2>/dev/null || printf '## No verdict\n\nnbiot exited with code %s before it wrote a report. The log says why.\n' "$status"
    } >>"$GITHUB_STEP_SUMMARY" || printf 'gate.sh: the job summary could not be written.\n' >&2
fi

exit "$status"
