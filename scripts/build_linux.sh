#!/bin/bash
# Builds the folders for Linux: DIR/spssx-linux-x86_64.zip and DIR/spssx-linux-aarch64.zip.
#
#     scripts/build_linux.sh DIR [x86_64] [aarch64]
#
# Needs Debian's g++ cmake ninja-build zip python3-pip and, for the other processor, g++-aarch64-linux-gnu or
# g++-x86-64-linux-gnu. A folder runs wherever the C library is as new as this machine's.
set -euo pipefail
[ $# -gt 0 ] || { echo "usage: scripts/build_linux.sh DIR [x86_64] [aarch64]" >&2; exit 2; }
mkdir -p "$1"
out=$(realpath "$1")
shift
cd "$(dirname "${BASH_SOURCE[0]}")/.."
source scripts/folder_steps.sh

[ $# -gt 0 ] || set -- x86_64 aarch64
for processor in "$@"; do
    case $processor in
    x86_64) platform=manylinux2014_x86_64 ;;
    aarch64) platform=manylinux_2_28_aarch64 ;;
    *) echo "Choose from x86_64 and aarch64, not '$processor'." >&2; exit 2 ;;
    esac
    target=$processor-linux-gnu
    [ "$processor" != "$(uname -m)" ] || target=native
    build_for "$target" spssx_shared spssx-say sd_spssx
    folder=build/packages/$processor/spssx
    start_folder "$folder" $platform libespeak-ng.so
    for file in spssx-say sd_spssx libspssx.so libspssx.so.0; do
        "$processor-linux-gnu-strip" -o "$folder/$file" "build/$target/$file"
    done
    cp packaging/folder/README-linux.txt "$folder/README.txt"
    write_zip "$out/spssx-linux-$processor.zip" "build/packages/$processor" spssx
done
