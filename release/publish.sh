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

heading() { printf '\n\n==== %s ====\n\n' "$1"; }

# Prints a package's entry from release/packages.txt.
describe() {
    local pattern licences copyright source
    while IFS='|' read -r pattern licences copyright source; do
        # shellcheck disable=SC2053 # The table's names are patterns.
        if [[ $1 == $pattern ]]; then
            printf '%s %s\n    Copyright (c) %s\n    Licence: %s\n    Source code: %s\n' "$1" "$2" "$copyright" "$licences" "$source"
            return
        fi
    done <release/packages.txt
    fail "the package $1 is inside the file, but release/packages.txt does not give its licence. Add a line for it."
}

# Prints the notices that a package carries itself, unless an earlier package had the same text.
own_notices() {
    local notice sum folder
    folder=$cache/$(echo "$1/$2" | tr '[:upper:]' '[:lower:]')
    [ -d "$folder" ] || fail "the package $1 is not in $cache, so its notices cannot be copied."
    for notice in "$folder"/{LICENSE.TXT,THIRD-PARTY-NOTICES.TXT}; do
        [ -f "$notice" ] || continue
        sum=$(tr -d '\r' <"$notice" | cksum)
        if ! grep -qxF "$sum" "$work/printed"; then
            echo "$sum" >>"$work/printed"
            heading "${notice##*/} of $1, and of any other package with the same text"
            tr -d '\r' <"$notice"
        fi
    done
}

licences() {
    local id version text
    cache=$(dotnet msbuild "$project" -getProperty:NuGetPackageRoot)
    cat "$work"/*/packages.txt | tr -d '\r' | grep -v '^NbIotConformance\.' | sort -fu >"$work/packages"
    : >"$work/printed"
    echo "The licences of nbiot and of all that is inside its file."
    heading NbIotConformance
    cat LICENSE
    heading "The DejaVu Sans fonts"
    cat src/NbIotConformance.Reports/Pdf/Fonts/DejaVu-LICENSE.txt
    heading "The .NET runtime and the libraries, all with unchanged source code"
    while read -r id version; do describe "$id" "$version"; done <"$work/packages"
    for text in release/licences/*.txt; do
        heading "Licence: $(basename "$text" .txt)"
        cat "$text"
    done
    while read -r id version; do own_notices "$id" "$version"; done <"$work/packages"
}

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

licences >"$work/LICENSES.txt"
mv "$work/LICENSES.txt" "$out/"
cd "$out"
checksum=(sha256sum)
command -v sha256sum >/dev/null || checksum=(shasum -a 256)
"${checksum[@]}" "${files[@]}" LICENSES.txt | tee SHA256SUMS
