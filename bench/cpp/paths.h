// Every kernel benchmark runs on the scalar and on the vector path.
#pragma once

#include <benchmark/benchmark.h>

#include "simd/dispatch.h"

#define SPSSX_BENCHMARK(function)     \
  BENCHMARK(function)                 \
      ->ArgName("vector")             \
      ->Arg(0)                        \
      ->Arg(1)                        \
      ->Unit(benchmark::kMicrosecond) \
      ->Setup([](const benchmark::State& state) { spssx::set_vector_path(state.range(0)); })
