#!/usr/bin/env bash
# Writes the tool as one self-contained file for each system, with SHA256SUMS and LICENSES.txt. Needs the .NET 10 SDK.
set -euo pipefail

usage() {
    cat <<'END'
Usage: publish.sh DIR [SYSTEM...]

Writes nbiot-SYSTEM, LICENSES.txt and SHA256SUMS to DIR.
The systems are linux-x64, linux-arm64, win-x64 and osx-arm64; the default is all four.
END
}

fail() {
    echo "publish.sh: $1" >&2
    exit 2
}

case ${1:-} in
    -h | --help) usage; exit 0 ;;
    '' | -*) usage >&2; exit 2 ;;
esac

known=(linux-x64 linux-arm64 win-x64 osx-arm64)
out=$1
shift
[ $# -gt 0 ] || set -- "${known[@]}"
for system in "$@"; do
    [[ " ${known[*]} " == *" $system "* ]] || fail "there is no system '$system'. Use one of: ${known[*]}."
done

mkdir -p -- "$out"
out=$(cd -- "$out" && pwd)
cd "$(dirname "$0")/.."
project=src/NbIotConformance.Cli
work=$(mktemp -d)
trap 'rm -rf "$work"' EXIT

# The libraries are the same for every system, so they are built once, here.
dotnet build "$project" -c Release --verbosity quiet >"$work/build.log" || { cat "$work/build.log"; exit 1; }

files=()
for system in "$@"; do
    extension=
    [[ $system != win-* ]] || extension=.exe
    dotnet publish "$project" -c Release -r "$system" -o "$work/$system" --verbosity quiet \
        -p:SingleFile=true -p:BuildProjectReferences=false -p:RestoreRecursive=false -p:RunAnalyzers=false

    # Only the one file is shipped, so nothing that it needs may be left beside it.
    left=$(find "$work/$system" -name '*.dll' -o -name '*.so' -o -name '*.dylib')
    [ -z "$left" ] || fail "these did not go into the file for $system: $left"
    mv "$work/$system/nbiot$extension" "$out/nbiot-$system$extension"
    files+=("nbiot-$system$extension")
done

cat "$work"/*/packages.txt >"$work/packages"
dotnet msbuild "$project" -nologo -t:WriteLicencesOfList -p:PackageList="$work/packages" -p:LicencesFile="$work/LICENSES.txt"
mv "$work/LICENSES.txt" "$out/"
cd "$out"
checksum=(sha256sum)
command -v sha256sum >/dev/null || checksum=(shasum -a 256)
"${checksum[@]}" "${files[@]}" LICENSES.txt | tee SHA256SUMS
