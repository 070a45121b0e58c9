#!/bin/bash
# Installs the last commit in each way that a user may, on Linux, and runs it outside the checkout.
#
#     scripts/check_installs.sh [wheel] [lowest] [archive] [git]
#
# wheel    Builds with the oldest build requirements, repairs with auditwheel, and installs with no compiler on
#          the path. It names the dependencies that had to be compiled beforehand.
# lowest   Runs the tests below on that wheel, with every dependency at its lower bound.
# archive  Installs the source archive with the newest dependencies, and runs those tests.
# git      Installs from a git URL.
#
# Needs uv and a C++17 compiler. OLDEST_PYTHON and NEWEST_PYTHON name interpreters; both default to python3, and
# only `archive` uses the second. SCRATCH is a folder of its own, which keeps the wheel and the
# environments; by default they are deleted.
set -euo pipefail
checkout=$(realpath "$(dirname "${BASH_SOURCE[0]}")/..")
oldest=${OLDEST_PYTHON:-python3} newest=${NEWEST_PYTHON:-python3}
scratch=$(realpath -m "${SCRATCH:-$(mktemp -d)}")
[ -n "${SCRATCH:-}" ] || trap 'rm -rf "$scratch"' EXIT
unset PYTHONPATH VIRTUAL_ENV

# Between them, these use every dependency.
tests=(
    tests/audio/test_{analysis,audio_files,coded_audio,noise}.py tests/cli/test_{aloud,say,voices}.py
    tests/server/test_{openai,record_page,wyoming}.py tests/fitting/test_{k_means,polynomial_numerics,process}.py
    tests/models/test_gaussian_chain.py tests/training/test_adapt.py tests/voice/test_old_voices.py
    tests/evaluation/test_compare.py tests/test_{cluster,progress,text_file,workers}.py
    tests/cli/test_train.py::test_odd_names_and_phones_stay_in_the_folder_and_stay_text
)

# The same relative paths in every build let ccache, if there is one, compile the engine once.
mkdir -p "$scratch/tmp"
export TMPDIR=$scratch/tmp SKBUILD_BUILD_DIR=build/wheel CCACHE_BASEDIR=$scratch CCACHE_NOHASHDIR=1
if command -v ccache >/dev/null; then export CMAKE_CXX_COMPILER_LAUNCHER=ccache; fi

cd "$scratch"
rm -rf source built repaired wheels sdist
git clone --quiet "$checkout" source

environment() {  # its name, its Python, and what to install
    uv venv --quiet --clear --seed --python "$2" "$1"
    [ $# -eq 2 ] || uv pip install --quiet --python "$1" "${@:3}"
}

demo() {  # the environment, whose programs alone are on the path
    rm -rf "$1-demo"
    PATH=$scratch/$1/bin spssx demo -o "$1-demo" >"$1-demo.log" 2>&1 || { cat "$1-demo.log"; exit 1; }
    PATH=$scratch/$1/bin spssx-say -v "$1-demo"/*.spssx -o "$1-demo/native.wav" "Hello."
    ls "$1-demo"/{hello.wav,native.wav,report.html}
}

run_tests() {  # the environment
    "$1/bin/python" --version
    uv pip freeze --quiet --python "$1" | paste -sd ' '
    (cd source && "$scratch/$1/bin/python" -m pytest --quiet "${tests[@]}")
}

build_wheel() {
    "$oldest" -c 'import sys, tomllib
print(*tomllib.load(sys.stdin.buffer)["build-system"]["requires"], sep="\n")' <source/pyproject.toml >build.txt
    environment tools "$oldest" auditwheel patchelf cmake ninja
    uv pip install --quiet --python tools --resolution lowest-direct --requirements build.txt
    PATH=$scratch/tools/bin:$PATH pip wheel --quiet --no-build-isolation --no-deps --wheel-dir built ./source
    PATH=$scratch/tools/bin:$PATH auditwheel repair --wheel-dir repaired built/*.whl
}

check_wheel() {
    [ -d repaired ] || build_wheel
    tools/bin/pip wheel --quiet --wheel-dir wheels repaired/*.whl
    echo "Compiled here, for want of a published wheel: $(find wheels -name '*-linux_*.whl' -printf '%f ')"
    environment wheel "$oldest"
    PATH=$scratch/wheel/bin pip install --quiet --no-index --find-links wheels repaired/*.whl
    demo wheel
}

check_lowest() {
    [ -d repaired ] || build_wheel
    environment lowest "$oldest" --resolution lowest-direct --requirements source/pyproject.toml --extra test
    uv pip install --quiet --python lowest --no-deps repaired/*.whl
    run_tests lowest
}

check_archive() {
    uv build --quiet --sdist --python "$newest" --out-dir sdist source
    environment archive "$newest"
    archive/bin/pip install --quiet sdist/*.tar.gz
    demo archive
    uv pip install --quiet --python archive --requirements source/pyproject.toml --extra test
    run_tests archive
}

check_git() {
    environment git "$oldest"
    git/bin/pip install --quiet "git+file://$scratch/source"
    demo git
}

[ $# -gt 0 ] || set -- wheel lowest archive git
for way in "$@"; do
    [[ $way =~ ^(wheel|lowest|archive|git)$ ]] ||
        { echo "Choose from wheel, lowest, archive and git, not '$way'." >&2; exit 2; }
    printf '\n== %s (at %d s)\n' "$way" "$SECONDS"
    "check_$way"
done
printf '\nPassed in %d s.\n' "$SECONDS"
