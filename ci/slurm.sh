#!/bin/bash
# Runs nbiot as a Slurm job array with a merge step, and exits with the merged run's code.
set -euo pipefail

usage() {
    cat <<'END'
Usage: slurm.sh SHARDS DIR [CASES...] [OPTIONS...]

Submits 'nbiot run CASES OPTIONS' in SHARDS parts, waits, and merges them into DIR, which every node must see.
Run it again to resume the parts that were cut off.

  NBIOT            The tool's path on the nodes (default: nbiot)
  NBIOT_CPUS       Cores for each shard (default: 1)
  SBATCH_*         Slurm's own settings, such as SBATCH_PARTITION and SBATCH_TIMELIMIT

Example: slurm.sh 200 deep 36.104 --trials 100000 --receiver 'exec:./rx'
END
}

tool=${NBIOT:-nbiot}

# Slurm runs a copy of this script for each step, with the user's words passed on unchanged.
case ${1:-} in
    --shard-step)
        shards=$2 out=$3
        shift 3
        # Tasks count from 0, so that an array can be as long as MaxArraySize.
        shard=$((SLURM_ARRAY_TASK_ID + 1))
        status=0
        "$tool" run "$@" --shard "$shard/$shards" --jobs "${SLURM_CPUS_PER_TASK:-1}" --resume --out "$out/shards/$shard" || status=$?
        [ "$status" -ne 2 ] || touch -- "$out/refused"
        exit "$status"
        ;;
    --merge-step)
        shards=$2 out=$3 status=0 parts=()
        for ((shard = 1; shard <= shards; shard++)); do
            [ ! -f "$out/shards/$shard/results.json" ] || parts+=("$out/shards/$shard/results.json")
        done
        if [ -f "$out/refused" ]; then
            echo "slurm.sh: a shard refused its input. See $out/logs."
            status=2
        elif [ ${#parts[@]} -eq 0 ]; then
            echo "slurm.sh: no shard left results, so there is no verdict. See $out/logs."
            status=3
        else
            "$tool" report "${parts[@]}" --out "$out" || status=$?
        fi
        echo "$status" >"$out/exit-code"
        exit "$status"
        ;;
    -h | --help)
        usage
        exit 0
        ;;
esac

if [ $# -lt 2 ] || ! [[ $1 =~ ^[1-9][0-9]*$ ]]; then
    usage >&2
    exit 2
fi

shards=$1
mkdir -p -- "$2/logs"
out=$(cd -- "$2" && pwd)
shift 2

# Nothing of an earlier run may stand for this one. A shard's results become state to resume from, which the shard checks before it counts.
rm -f -- "$out"/{exit-code,refused,results.json,results.csv,curves.csv,report.html,report.pdf,junit.xml,summary.md,logs/merge.log}
shopt -s nullglob
for results in "$out"/shards/*/results.json; do
    [ -f "${results%/*}/checkpoint.json" ] || cp -- "$results" "${results%/*}/checkpoint.json"
    rm -f -- "$results"
done

refused() {
    echo "slurm.sh: Slurm refused the job." >&2
    exit 2
}

logs=${out//%/%%}/logs
array=$(sbatch --parsable --job-name=nbiot --array="0-$((shards - 1))" --cpus-per-task="${NBIOT_CPUS:-1}" \
    --output="$logs/task-%a.log" "$0" --shard-step "$shards" "$out" "$@") || refused
array=${array%%;*}

# A shard that fails a case exits 1 and must still be merged, so the merge waits for any end, not for success.
merge=$(sbatch --wait --parsable --job-name=nbiot-merge --dependency="afterany:$array" --output="$logs/merge.log" \
    "$0" --merge-step "$shards" "$out") || true
if [ -z "$merge" ]; then
    scancel "$array" || true
    refused
fi

# The verdict is read from the merge itself: sbatch --wait can exit 0 for a job that never ran.
if [ ! -f "$out/exit-code" ]; then
    echo "slurm.sh: the merge did not run. See $out/logs." >&2
    exit 3
fi
cat -- "$out/logs/merge.log"
exit "$(cat -- "$out/exit-code")"
