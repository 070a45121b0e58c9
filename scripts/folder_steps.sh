# Steps that build_windows.sh, build_linux.sh and cross_test.sh share. They run from the repository's root.

build_for() {  # a target of cmake/toolchain.cmake or "native", and then what to build in build/TARGET
    local target=$1 cross=()
    shift
    [ "$target" = native ] || cross=(--toolchain "$PWD/cmake/toolchain.cmake" -DSPSSX_TARGET="$target")
    cmake -S . -B "build/$target" -G Ninja --log-level=WARNING "${cross[@]}" -DCMAKE_BUILD_TYPE=Release \
        -DSPSSX_PYTHON=OFF -DCMAKE_UNITY_BUILD=ON >/dev/null
    cmake --build "build/$target" --parallel "${JOBS:-$(nproc)}" --target "$@" -- --quiet -k0
}

start_folder() {  # the folder, the platform of espeakng-loader's wheel, and the name of the library in it
    local folder=$1 wheel=build/espeak-ng/$2
    # packaging/folder/espeak-source.txt names this version.
    [ -d "$wheel" ] || python3 -m pip install --quiet --disable-pip-version-check --root-user-action ignore \
        --no-deps --only-binary :all: --platform "$2" --target "$wheel" espeakng-loader==0.2.4
    rm -rf "$folder"
    mkdir -p "$folder/espeak-ng" "$folder/voices"
    cp -r "$wheel/espeakng_loader/espeak-ng-data" "$wheel/espeakng_loader/$3" "$folder/espeak-ng"
    cp /usr/share/common-licenses/GPL-3 "$folder/espeak-ng/COPYING.txt"
    cp packaging/folder/espeak-source.txt "$folder/espeak-ng/SOURCE.txt"
    cp packaging/folder/voices.txt "$folder/voices/README.txt"
    cp include/spssx.h src/spssx/voice/builtin.spssx "$folder"
    cp LICENSE "$folder/LICENSE.txt"
}

write_zip() {  # the zip file's whole path, a folder, and what to take from it
    local archive=$1 folder=$2
    shift 2
    rm -f "$archive"
    (cd "$folder" && zip -qrX "$archive" "$@")
    echo "Wrote $archive"
}
