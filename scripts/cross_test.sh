#!/bin/bash
# Builds for ARM64 and for Windows, and tests what was built under qemu and Wine.
#
#     scripts/cross_test.sh [STAGE ...]
#
#     arm64           the engine's C++ tests, and that the ARM64 folder speaks as this machine does
#     windows         the next four
#     windows-engine  the engine's C++ tests
#     windows-folder  the folder, and its SAPI engine in a 64-bit and a 32-bit program
#     windows-python  the wheel in Windows' CPython: the NVDA add-on, `spssx demo` and the recording page's training
#     windows-suite   the rest of the Python tests there; TESTS names only some
#
# Run it where spssx is installed with its test extra. It needs what scripts/build_windows.sh and build_linux.sh
# need, and Debian's qemu-user googletest wine wine64 wine32:i386. With Wine 10, ISpVoice drives the engine too.
set -euo pipefail
cd "$(dirname "${BASH_SOURCE[0]}")/.."
source scripts/folder_steps.sh
dist=$PWD/build/dist wine_folder=$PWD/build/wine
export WINEPREFIX=$wine_folder/prefix WINEDEBUG=-all WINEDLLOVERRIDES="mscoree,mshtml=" LC_ALL=C.UTF-8

build_engine_tests() {  # a target of cmake/toolchain.cmake
    local gtest=$PWD/build/$1-googletest
    local cross=(-G Ninja --log-level=WARNING -Wno-deprecated --toolchain "$PWD/cmake/toolchain.cmake" -DSPSSX_TARGET="$1")
    if [ ! -d "$gtest/lib" ]; then
        cmake -S /usr/src/googletest -B "$gtest/build" "${cross[@]}" -DBUILD_GMOCK=OFF \
            -DCMAKE_INSTALL_PREFIX="$gtest" -DCMAKE_INSTALL_LIBDIR=lib
        cmake --build "$gtest/build" --target install >/dev/null
    fi
    cmake -S . -B "build/$1" "${cross[@]}" -DSPSSX_PYTHON=OFF -DSPSSX_TESTS=ON -DGTest_DIR="$gtest/lib/cmake/GTest"
    build_for "$1" kernel_tests
}

arm64() {
    local run=(qemu-aarch64 -L /usr/aarch64-linux-gnu) build=build/aarch64-linux-gnu kernel count
    scripts/build_linux.sh "$dist" aarch64
    SPSSX_LINUX_ZIP=$dist/spssx-linux-aarch64.zip SPSSX_EMULATOR="${run[*]}" python3 -m pytest -qs tests/apps/test_folder.py
    aarch64-linux-gnu-objdump -dC "$build/spssx-say" |
        awk '/>:$/ { name = $0 } /\tf(mla|mls|mul|add)\tv[0-9]+\.(4s|2d)/ { print name }' >"$build/neon.txt"
    for kernel in WorldSynthesiser add_trees generate_usual Networks; do
        count=$(grep -c "$kernel" "$build/neon.txt") || { echo "$kernel has no NEON code." >&2; exit 1; }
        echo "$kernel: $count NEON multiplications and additions"
    done
    build_engine_tests aarch64-linux-gnu
    "${run[@]}" "$build/kernel_tests" --gtest_brief=1
}

windows-engine() {
    build_engine_tests x86_64-w64-mingw32
    wine build/x86_64-w64-mingw32/kernel_tests.exe --gtest_brief=1
}

windows-folder() {
    scripts/build_windows.sh "$dist"
    build_for x86_64-w64-mingw32 sapi_host
    build_for i686-w64-mingw32 sapi_host
    SPSSX_WINDOWS_ZIP=$dist/spssx-windows.zip python3 -m pytest -qs tests/windows/test_under_wine.py
}

# conda-forge has CPython for Windows. A Linux one of the same release builds the wheel, and installs it.
install_wheel() {
    local ours=$wine_folder/python-linux theirs=$wine_folder/python64 conda=(micromamba create -qy -c conda-forge)
    [ -d "$ours" ] || "${conda[@]}" -p "$ours" python=3.13 pip
    [ -d "$theirs" ] || "${conda[@]}" -p "$theirs" --platform win-64 python=3.13
    local pip=("$ours/bin/python" -m pip --quiet --disable-pip-version-check)
    "${pip[@]}" install --root-user-action ignore "scikit-build-core>=0.12" pybind11 cython
    local define=(
        CMAKE_TOOLCHAIN_FILE="$PWD/cmake/toolchain.cmake" SPSSX_TARGET=x86_64-w64-mingw32
        Python_INCLUDE_DIR="$theirs/include" Python_LIBRARY="$theirs/libs/python313.lib"
        PYBIND11_USE_CROSSCOMPILING=ON PYTHON_MODULE_EXTENSION=.cp313-win_amd64.pyd
    )
    SETUPTOOLS_EXT_SUFFIX=.cp313-win_amd64.pyd "${pip[@]}" wheel . --no-deps --no-build-isolation -w "$dist" \
        -Cbuild-dir=build/windows-wheel -Cwheel.tags=cp313-cp313-win_amd64 "${define[@]/#/-Ccmake.define.}"
    local install=(install --root-user-action ignore --no-compile --only-binary :all: --platform win_amd64
                   --target "$theirs/Lib/site-packages")
    local wheel=("$dist"/spssx-*-win_amd64.whl)
    # pip reads the conditions of requirements for this system, and so misses colorama.
    [ -d "$theirs/Lib/site-packages/pytest" ] ||
        "${pip[@]}" "${install[@]}" "$wheel" colorama pytest hypothesis praatio openai psutil
    "${pip[@]}" "${install[@]}" --upgrade --no-deps "$wheel"
    cp "$theirs/Lib/site-packages/bin/spssx-say.exe" "$theirs/Scripts"
}

# Wine's own C runtime lacks functions that NumPy needs, and this system's paths of certificates mean nothing there.
windows_python() {
    WINEDLLOVERRIDES="$WINEDLLOVERRIDES;ucrtbase=n,b" env -u SSL_CERT_FILE -u SSL_CERT_DIR \
        wine "$wine_folder/python64/python.exe" "$@" </dev/null
}

windows-python() {
    [ -f "$dist/spssx.nvda-addon" ] || scripts/build_windows.sh "$dist"
    install_wheel
    SPSSX_ADDON=Z:$dist/spssx.nvda-addon windows_python -m pytest -qs tests/windows/test_nvda.py tests/windows/test_training.py
    (cd "$(mktemp -d -p "$wine_folder")" && windows_python -m spssx demo)
}

windows-suite() {
    install_wheel
    windows_python -m pytest -q ${TESTS:-tests --ignore tests/windows}
}

windows() {
    windows-engine
    windows-folder
    windows-python
    windows-suite
}

[ $# -gt 0 ] || set -- arm64 windows
for stage in "$@"; do
    [[ $stage =~ ^(arm64|windows(-engine|-folder|-python|-suite)?)$ ]] ||
        { echo "There is no stage '$stage'; the top of $0 lists them." >&2; exit 2; }
done
mkdir -p "$dist" "$wine_folder"
for stage in "$@"; do
    printf '\n== %s (at %d s)\n' "$stage" "$SECONDS"
    "$stage"
done
printf '\nPassed in %d s.\n' "$SECONDS"
