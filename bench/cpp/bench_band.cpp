#include <vector>

#include "band/cholesky.h"
#include "band/windows.h"
#include "paths.h"

using namespace spssx;

namespace {

constexpr Index kFrames = 1000, kSize = 25;
const Matrix<const double> kWindows{kUsualTaps, 3, 3};

// Five seconds of spectrum, with a Gaussian for each frame.
struct System {
  std::vector<double> ones = std::vector<double>(3 * kFrames * kSize, 1), entries = ones, values = ones;
  std::vector<std::int64_t> durations = std::vector<std::int64_t>(kFrames, 1);
  Matrix<const double> gaussians{ones.data(), kFrames, 3 * kSize};
  Cube<double> band{entries.data(), kFrames, 3, kSize};
  Matrix<double> linear{values.data(), kFrames, kSize};

  void fill() { assemble({gaussians, gaussians, durations}, kWindows, {}, band, linear); }
};

}  // namespace

static void append_deltas(benchmark::State& state) {
  System s;
  for (auto _ : state)
    apply_windows<double>({s.ones.data(), kFrames, kSize}, kWindows, {s.values.data(), kFrames, 3 * kSize});
}
SPSSX_BENCHMARK(append_deltas);

static void assemble_band(benchmark::State& state) {
  System s;
  for (auto _ : state) s.fill();
}
SPSSX_BENCHMARK(assemble_band);

static void factorise_and_solve(benchmark::State& state) {
  System s;
  for (auto _ : state) {
    state.PauseTiming();
    s.fill();
    state.ResumeTiming();
    factorise(s.band);
    solve(s.band, s.linear);
  }
}
SPSSX_BENCHMARK(factorise_and_solve);

static void generate_in_one_sweep(benchmark::State& state) {
  System s;
  for (auto _ : state) generate_usual({s.gaussians, s.gaussians, s.durations}, {}, s.linear);
}
SPSSX_BENCHMARK(generate_in_one_sweep);

static void invert_band(benchmark::State& state) {
  System s;
  s.fill();
  factorise(s.band);
  for (auto _ : state) inverse_band(s.band, {s.values.data(), kFrames, 3, kSize});
}
SPSSX_BENCHMARK(invert_band);
