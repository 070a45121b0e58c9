#!/bin/bash
# Fuzzes one reader under the sanitizers: tests/fuzz/run.sh voice|labels|text [SECONDS] [libFuzzer's flags].
# It needs clang and its runtime. Inputs and findings collect in build/fuzz.
set -euo pipefail
cd "$(dirname "${BASH_SOURCE[0]}")/../.."
name=$1 seconds=${2:-900} inputs=build/fuzz/inputs-$1
shift $(($# > 1 ? 2 : 1))

cmake -S . -B build/fuzz -DCMAKE_C_COMPILER=clang -DCMAKE_CXX_COMPILER=clang++ -DSPSSX_PYTHON=OFF \
    -DSPSSX_FUZZERS=ON -DCMAKE_UNITY_BUILD=ON \
    -DSPSSX_SANITIZE=address,undefined,fuzzer-no-link -DCMAKE_CXX_FLAGS="-O1 -gline-tables-only -D_GLIBCXX_ASSERTIONS"
cmake --build build/fuzz --target "fuzz_$name" --parallel "${JOBS:-$(nproc)}"

mkdir -p "$inputs"
case $name in
voice)
    cp tests/fixtures/version2/*.spssx tests/fixtures/refined.spssx "$inputs"
    PYTHONPATH=tests python3 -c "import sys, small_htsvoice as s
sys.stdout.buffer.write(s.small_htsvoice(2, extra_streams=[('LPF', 3)]))" >"$inputs/small.htsvoice"
    ;;
labels)
    printf '0 500000 x-pau+a@1_1/A:0\n500000 900000 pau-a+x@1_2/A:1\n' >"$inputs/timed"
    printf '0,0 0,05 x-a+x[2]\r\n0,05 1e-1 x-a+x[3]\r\n' >"$inputs/states"
    printf '#!MLF!#\n"*/a.lab"\n#^#-a+b\n.\n' >"$inputs/master"
    printf 'separator ;\n#\n0.1 125 pau\n0.2 125 a\n' >"$inputs/festival"
    ;;
text)
    python3 - "$inputs" <<'END'
import sys, pathlib
languages = ["en-us", "en-gb", "de", "fr-fr", "es", "ru"]
rows = [line.split("\t") for line in open("bench/text/held_out.tsv", encoding="utf-8")][1:]
seeds = [(languages.index(row[0]), row[2].replace("\\n", "\n")) for row in rows]
seeds += [(language, f'<speak><s>{text}</s><mark name="m"/><break/></speak>') for language, text in seeds[::8]]
seeds += [(8, "1 a\x1enumbers cardinal:\n0 = o\n10 = << t[ >>]\nrules:\n{1-9} [(a|{b})] = {2 for 1}\nlist b:\nc\x1ea e")]
for number, (language, text) in enumerate(seeds):
    pathlib.Path(sys.argv[1], str(number)).write_bytes(bytes([language, 0, number % 16]) + text.encode())
END
    ;;
esac
dictionary=()
[ -f "tests/fuzz/$name.dict" ] && dictionary=("-dict=tests/fuzz/$name.dict")
"build/fuzz/fuzz_$name" -max_total_time="$seconds" -artifact_prefix=build/fuzz/ -print_final_stats=1 \
    "${dictionary[@]}" "$@" "$inputs"
