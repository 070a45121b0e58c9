#!/bin/bash
# Builds the engine for ARM64 and for Windows, runs its tests under emulation, and checks that spssx-say speaks
# there as it does here.
#
#     scripts/cross_test.sh [arm64] [windows]
#
# Needs Debian's g++-aarch64-linux-gnu qemu-user g++-mingw-w64-x86-64-posix wine wine64 googletest ninja-build.
# SPSSX_SAY names this machine's spssx-say; the default is the one on the PATH.
set -euo pipefail
here=$(command -v "${SPSSX_SAY:-spssx-say}") || { echo "Put spssx-say on the PATH, or set SPSSX_SAY." >&2; exit 2; }
here=$(realpath "$here")
cd "$(dirname "${BASH_SOURCE[0]}")/.."

build() {  # compiler prefix, compiler suffix, CMake's name of the system, and of the processor
    local cross=(-G Ninja --log-level=WARNING -Wno-deprecated -DCMAKE_SYSTEM_NAME="$3" -DCMAKE_SYSTEM_PROCESSOR="$4"
                 -DCMAKE_C_COMPILER="$1-gcc$2" -DCMAKE_CXX_COMPILER="$1-g++$2")
    if [ ! -d "$folder/googletest/lib" ]; then
        cmake -S /usr/src/googletest -B "$folder/googletest/build" "${cross[@]}" -DBUILD_GMOCK=OFF \
            -DCMAKE_INSTALL_PREFIX="$folder/googletest" -DCMAKE_INSTALL_LIBDIR=lib
        cmake --build "$folder/googletest/build" --target install >/dev/null
    fi
    cmake -S . -B "$folder" "${cross[@]}" -DSPSSX_PYTHON=OFF -DSPSSX_TESTS=ON -DSPSSX_WERROR=ON -DCMAKE_UNITY_BUILD=ON \
        -DGTest_DIR="$folder/googletest/lib/cmake/GTest" -DCMAKE_EXE_LINKER_FLAGS="${linking:-}"
    cmake --build "$folder" --parallel "${JOBS:-$(nproc)}" --target kernel_tests spssx-say spssx_shared -- --quiet -k0
}

speaks_the_same() {  # the command that runs the other system's spssx-say
    local words=(-v tests/fixtures/version2/text.spssx --speed 1.3 --rate 11025)
    local text="Sami, “musa” hi. Humi sama?"
    "$here" "${words[@]}" -o "$folder/here.wav" "$text"
    "$@" "${words[@]}" -o "$folder/thére.wav" "$text"
    printf '%s\r\n' "$text" | "$@" "${words[@]}" | cat >"$folder/piped.wav"
    cmp -i 44 "$folder/thére.wav" "$folder/piped.wav"
    python3 - "$folder/here.wav" "$folder/thére.wav" <<'PYTHON'
import array, sys
here, there = (open(name, "rb").read() for name in sys.argv[1:])
assert here[:44] == there[:44] and len(here) == len(there) > 20000, "the headers or the lengths differ"
worst = max(abs(a - b) for a, b in zip(array.array("h", here), array.array("h", there)))
print(f"The samples differ by at most {worst} in 32,768.")
assert worst <= 8
PYTHON
}

arm64() {
    build aarch64-linux-gnu "" Linux aarch64
    local run=(qemu-aarch64 -L /usr/aarch64-linux-gnu) kernel count
    aarch64-linux-gnu-objdump -dC "$folder/spssx-say" |
        awk '/>:$/ { name = $0 } /\tf(mla|mls|mul|add)\tv[0-9]+\.(4s|2d)/ { print name }' >"$folder/neon.txt"
    for kernel in WorldSynthesiser add_trees generate_usual Networks; do
        count=$(grep -c "$kernel" "$folder/neon.txt") || { echo "$kernel has no NEON code." >&2; exit 1; }
        echo "$kernel: $count NEON multiplications and additions"
    done
    "${run[@]}" "$folder/kernel_tests" --gtest_brief=1
    speaks_the_same "${run[@]}" "$folder/spssx-say"
}

windows() {
    linking=-static build x86_64-w64-mingw32 -posix Windows AMD64
    export WINEPREFIX="$folder/wine" WINEDEBUG=-all WINEDLLOVERRIDES="mscoree,mshtml=" LC_ALL=C.UTF-8
    wine "$folder/kernel_tests.exe" --gtest_brief=1
    speaks_the_same wine "$folder/spssx-say.exe"
}

[ $# -gt 0 ] || set -- arm64 windows
for system in "$@"; do
    [[ $system =~ ^(arm64|windows)$ ]] || { echo "Choose from arm64 and windows, not '$system'." >&2; exit 2; }
    printf '\n== %s (at %d s)\n' "$system" "$SECONDS"
    folder=$PWD/build/$system
    "$system"
done
printf '\nPassed in %d s.\n' "$SECONDS"
