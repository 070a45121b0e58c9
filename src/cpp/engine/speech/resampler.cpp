#include "engine/speech/resampler.h"

#include <cmath>
#include <numeric>

#include "simd/dispatch.h"
#include "simd/elementary.h"

namespace spssx {
namespace {

// Flat to 88% of the lower half rate, and 90 dB down from that half rate on.
constexpr double kZeroCrossings = 48, kBeta = 9, kCutoff = 0.94;
constexpr Index kMostPhases = 128;  // others lie on straight lines between these

double bessel_i0(double x) {
  double sum = 1, term = 1;
  for (int k = 1; term > 1e-9 * sum; ++k) sum += term *= x * x / (4 * k * k);
  return sum;
}

float dot(const float* a, const float* b, Index size) {
  float sum = 0;
#pragma omp simd reduction(+ : sum)
  for (Index i = 0; i < size; ++i) sum += a[i] * b[i];
  return sum;
}

}  // namespace

Resampler::Resampler(Index from, Index to) : from_(from / std::gcd(from, to)), to_(to / std::gcd(from, to)) {
  const double band = std::min(1.0, double(to) / double(from)), cutoff = kCutoff * band,
               peak = bessel_i0(kBeta);
  half_ = Index(std::ceil(kZeroCrossings / band));
  phases_ = {std::min(Index(to_), kMostPhases) + 1, 2 * half_};
  for (Index phase = 0; phase < phases_.rows; ++phase)
    for (Index tap = 0; tap < phases_.cols; ++tap) {
      const double x = double(tap + 1 - half_) - double(phase) / double(phases_.rows - 1),
                   place = x / double(half_);
      const double sinc = x == 0 ? cutoff : std::sin(kHalfTurn * cutoff * x) / (kHalfTurn * x);
      phases_[phase][tap] =
          float(sinc * bessel_i0(kBeta * std::sqrt(std::max(1 - place * place, 0.0))) / peak);
    }
  held_.resize(half_), origin_ = -half_;
}

void Resampler::run(std::vector<float>& samples, bool last) {
  taken_ += std::int64_t(samples.size());
  held_.insert(held_.end(), samples.begin(), samples.end());
  if (last) held_.resize(held_.size() + half_ + 1);
  samples.clear();
  const std::int64_t total = (taken_ * to_ + from_ / 2) / from_;
  vectorised([&] {
    for (; last ? given_ < total : given_ * from_ / to_ + half_ < taken_; ++given_) {
      const std::int64_t time = given_ * from_, step = time % to_ * (phases_.rows - 1);
      const float *nearby = &held_[time / to_ + 1 - half_ - origin_], share = float(step % to_) / float(to_);
      const float value = dot(nearby, phases_[step / to_], phases_.cols);
      samples.push_back(
          share == 0 ? value : value + share * (dot(nearby, phases_[step / to_ + 1], phases_.cols) - value));
    }
  });
  const std::int64_t spent = std::min(given_ * from_ / to_ - half_ - origin_, std::int64_t(held_.size()));
  held_.erase(held_.begin(), held_.begin() + spent), origin_ += spent;
}

}  // namespace spssx
