#!/bin/bash
# Cross-builds the NVDA add-on and the folder for Windows: DIR/spssx.nvda-addon and DIR/spssx-windows.zip.
#
#     scripts/build_windows.sh DIR
#
# Needs Debian's g++-mingw-w64-x86-64-posix g++-mingw-w64-i686-posix cmake ninja-build zip python3-pip, and
# micromamba, which brings the Visual C++ runtime that espeak-ng's library needs.
set -euo pipefail
[ $# = 1 ] || { echo "usage: scripts/build_windows.sh DIR" >&2; exit 2; }
for tool in {x86_64,i686}-w64-mingw32-g++-posix cmake ninja zip micromamba; do
    command -v "$tool" >/dev/null || { echo "$tool is missing; the top of $0 says what to install." >&2; exit 2; }
done
mkdir -p "$1"
out=$(realpath "$1")
cd "$(dirname "${BASH_SOURCE[0]}")/.."
source scripts/folder_steps.sh

take() {  # 64 or 32, a file that was built, and where it goes
    local target=x86_64-w64-mingw32
    [ "$1" = 64 ] || target=i686-w64-mingw32
    mkdir -p "$(dirname "$3")"
    "$target-strip" -o "$3" "build/$target/$2"
}

build_for x86_64-w64-mingw32 spssx_shared spssx-say spssx-nvda spssx-sapi spssx-espeak spssx-register spssx-unregister
build_for i686-w64-mingw32 spssx-nvda spssx-sapi

addon=build/packages/nvda
rm -rf "$addon"
mkdir -p "$addon"
cp -r packaging/nvda/{doc,globalPlugins,synthDrivers} "$addon"
cp build/x86_64-w64-mingw32/manifest.ini "$addon"
cp LICENSE "$addon/LICENSE.txt"
cp src/spssx/voice/builtin.spssx "$addon/synthDrivers/spssx"
for bits in 64 32; do take $bits spssx-nvda.dll "$addon/synthDrivers/spssx/$bits/spssx-nvda.dll"; done
write_zip "$out/spssx.nvda-addon" "$addon" . --exclude '*__pycache__*'

folder=build/packages/windows/spssx
start_folder "$folder" win_amd64 espeak-ng.dll
runtime=$PWD/build/espeak-ng/vc-runtime
[ -f "$runtime/msvcp140.dll" ] ||
    micromamba create --quiet --yes --prefix "$runtime" --platform win-64 --channel conda-forge --no-deps vc14_runtime
cp "$runtime"/{msvcp140,vcruntime140,vcruntime140_1}.dll "$folder/espeak-ng"
for file in spssx.dll spssx-say.exe spssx-sapi.dll spssx-espeak.exe; do take 64 $file "$folder/$file"; done
take 32 spssx-sapi.dll "$folder/spssx-sapi32.dll"
take 64 spssx-register.exe "$folder/Register voices.exe"
take 64 spssx-unregister.exe "$folder/Unregister voices.exe"
cp build/x86_64-w64-mingw32/libspssx.dll.a "$folder/spssx.lib"
cp packaging/folder/README-windows.txt "$folder/README.txt"
write_zip "$out/spssx-windows.zip" build/packages/windows spssx
