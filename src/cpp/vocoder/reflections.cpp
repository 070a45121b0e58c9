#include "vocoder/reflections.h"

#include <algorithm>
#include <cmath>
#include <cstdint>

#include "simd/codes.h"
#include "simd/dispatch.h"

namespace spssx {
namespace {

constexpr int kEchoes = 96;
constexpr double kFirstSeconds = 0.002, kSpanSeconds = 0.075, kReverberationSeconds = 0.15;
constexpr Index kRunning = 4;  // sums of eight samples, enough to hide the latency of each

}  // namespace

Reflections::Reflections(Index rate, double level) : echoes_{{0, 1}} {
  std::uint32_t state = 1;
  const auto uniform = [&] { return (state = state * 1664525u + 1013904223u) / 4294967296.0; };
  double power = 0;
  for (int slot = 0; slot < kEchoes; ++slot) {
    const double seconds = kFirstSeconds + (slot + uniform()) * kSpanSeconds / kEchoes;
    const double gain = std::pow(1e-3, seconds / kReverberationSeconds);
    echoes_.push_back({Index(seconds * double(rate)), float(uniform() < 0.5 ? -gain : gain)});
    power += gain * gain;
  }
  const double direct = 1 / std::hypot(1.0, level);
  for (Echo& echo : echoes_) echo.gain *= float(echo.delay ? direct * level / std::sqrt(power) : direct);
  dry_.resize(echoes_.back().delay);
}

void Reflections::add_to(Span<float> samples) {
  const Index past = echoes_.back().delay, step = kRunning * kLanes;
  dry_.insert(dry_.end(), samples.begin(), samples.end());
  dry_.resize(past + samples.size + step);
  vectorised([&] {
    for (Index n = 0; n < samples.size; n += step) {
      Eight sums[kRunning]{};
      for (const Echo& echo : echoes_)
        for (Index i = 0; i < kRunning; ++i)
          sums[i] += echo.gain * eight_at(&dry_[past + n - echo.delay + i * kLanes]);
      for (Index i = 0; i < std::min(step, samples.size - n); ++i)
        samples[n + i] = sums[i / kLanes][i % kLanes];
    }
  });
  dry_.erase(dry_.begin(), dry_.begin() + samples.size);
  dry_.resize(past);
}

}  // namespace spssx
