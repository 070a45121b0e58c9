#include "vocoder/world.h"

#include <complex>

#include "interrupt.h"
#include "simd.h"

namespace spssx {

namespace {

constexpr float kNepersPerDecibel = 0.115129255f;
constexpr Index kBinsAtOnce = 4;  // enough running sums to hide the latency of each

// A response is centred on its pulse, and has at least 20 ms to die away.
Index response_size(Index rate) {
  Index size = 64;
  while (size * 25 < rate) size *= 2;
  return size;
}

void interpolate(const std::vector<float>& frames, Between place, std::vector<Lanes<float>>& rows, int lane) {
  const Index width = Index(rows.size());
  const float *before = &frames[place.before * width], *after = &frames[place.after * width];
  for (Index m = 0; m < width; ++m) rows[m][lane] = before[m] + place.share * (after[m] - before[m]);
}

}  // namespace

WorldSynthesiser::WorldSynthesiser(Matrix<const float> cepstra, Span<const double> f0,
                                   Matrix<const float> aperiodicity, Span<const double> knots, Index rate,
                                   Index frame_shift, double alpha)
    : size_(response_size(rate)),
      bins_(size_ / 2 + 1),
      terms_(cepstra.cols),
      knots_(knots.size),
      cepstra_(cepstra[0], cepstra[cepstra.rows]),
      aperiodicity_(aperiodicity[0], aperiodicity[aperiodicity.rows]),
      train_(f0, rate, frame_shift, size_),
      fft_(size_),
      basis_(2 * (bins_ + kBinsAtOnce) * terms_),
      bin_knots_(bins_),
      cepstrum_(terms_),
      log_ratio_(knots_),
      envelope_(2 * (bins_ + kBinsAtOnce)),
      response_(2 * bins_),
      sum_((kVocoderLanes + 1) * size_),
      origin_(-size_ / 2) {
  for (float& value : aperiodicity_) value = std::min(value, 0.0f) * kNepersPerDecibel;
  for (Index k = 0, knot = 0; k < bins_; ++k) {
    const auto delay = std::polar(1.0, -2 * kHalfTurn * k / size_), all_pass = (delay - alpha) / (1.0 - alpha * delay);
    std::complex<double> power = 1;
    for (Index m = 0; m < terms_; ++m, power *= all_pass) {
      basis_[2 * (k * terms_ + m)] = float(power.real());
      basis_[2 * (k * terms_ + m) + 1] = float(power.imag());
    }
    const double hertz = double(k) * rate / size_;
    while (knot + 2 < knots_ && knots[knot + 1] <= hertz) ++knot;
    bin_knots_[k] = {knot, float((hertz - knots[knot]) / (knots[knot + 1] - knots[knot]))};
  }
}

void WorldSynthesiser::read(Span<float> samples) {
  for (Index done = 0; done < samples.size;) {
    const Index complete = train_.next_sample() - size_ / 2;  // no later pulse reaches before this
    if (position_ >= complete) {
      check_interrupt();
      vectorised([&] { add_pulses(); });
      continue;
    }
    const Index count = std::min(complete - position_, samples.size - done);
    std::copy_n(&sum_[position_ - origin_], count, &samples[done]);
    position_ += count, done += count;
  }
}

void WorldSynthesiser::add_pulses() {
  const Index half = size_ / 2, spent = train_.next_sample() - half - origin_;
  std::memmove(sum_.data(), sum_.data() + spent, size_ * sizeof(float));
  std::fill_n(sum_.begin() + size_, spent, 0.0f);
  origin_ += spent;

  std::fill(response_.begin(), response_.end(), Lanes<float>{});
  for (int lane = 0; lane < kVocoderLanes; ++lane) take_pulse(lane);
  fft_.forward(response_.data());
  evaluate_cepstra();
  mix_sources();
  fft_.inverse(response_.data());

  for (int lane = 0; lane < kVocoderLanes; ++lane) {
    float* centre = &sum_[pulses_[lane].sample - origin_];
    for (Index n = 0; n < half; ++n) centre[n - half] += response_[half + n][lane];
    for (Index n = 0; n < half; ++n) centre[n] += response_[n][lane];
  }
}

// Sets a lane's parameters, and its period of noise, whose mean is removed.
void WorldSynthesiser::take_pulse(int lane) {
  const Pulse& pulse = pulses_[lane] = train_.next();
  interpolate(cepstra_, pulse.frames, cepstrum_, lane);
  interpolate(aperiodicity_, pulse.frames, log_ratio_, lane);
  if (!pulse.voiced)
    for (auto& knot : log_ratio_) knot[lane] = 0;
  float total = 0;
  for (Index n = 0; n < pulse.period; ++n) total += response_[n][lane] = noise();
  for (Index n = 0; n < pulse.period; ++n) response_[n][lane] -= total / pulse.period;
}

// log H at every bin.
void WorldSynthesiser::evaluate_cepstra() {
  const Index stride = 2 * terms_;
  for (Index k = 0; k < bins_; k += kBinsAtOnce) {
    Lanes<float> sums[2 * kBinsAtOnce] = {};
    for (Index m = 0; m < terms_; ++m) {
      const float* basis = &basis_[k * stride + 2 * m];
      const Lanes<float>& c = cepstrum_[m];
      for (Index row = 0; row < 2 * kBinsAtOnce; ++row) {
        const float weight = basis[row / 2 * stride + row % 2];
        in_lanes([&](int l) { sums[row][l] += weight * c[l]; });
      }
    }
    std::copy_n(sums, 2 * kBinsAtOnce, &envelope_[2 * k]);
  }
}

// Turns the noise spectrum in `response_` into the whole response's.
void WorldSynthesiser::mix_sources() {
  Lanes<float> height, turn;
  for (int lane = 0; lane < kVocoderLanes; ++lane) {
    height[lane] = pulses_[lane].voiced ? std::sqrt(float(pulses_[lane].period)) : 0;
    turn[lane] = float(-2 * kHalfTurn / size_) * pulses_[lane].delay;
  }
  for (Index k = 0; k < bins_; ++k) {
    const Lanes<float>*log_h = &envelope_[2 * k], *knot = &log_ratio_[bin_knots_[k].knot];
    const float share = bin_knots_[k].share, bin = float(k);
    Lanes<float>* out = &response_[2 * k];
    in_lanes([&](int l) {
      const float ratio = lane_exp(knot[0][l] + share * (knot[1][l] - knot[0][l]));
      const float periodic = height[l] * std::sqrt(std::max(1 - ratio * ratio, 0.0f));
      const float amplitude = lane_exp(log_h[0][l]);
      const Phasor shift = lane_phasor(bin * turn[l]), phase = lane_phasor(log_h[1][l]);
      const float real = amplitude * (periodic * shift.real + ratio * out[0][l]);
      const float imag = amplitude * (periodic * shift.imag + ratio * out[1][l]);
      out[0][l] = real * phase.real - imag * phase.imag;
      out[1][l] = real * phase.imag + imag * phase.real;
    });
  }
  // Takes away a Hann window with the response's area, whose spectrum lies in bins 0 and 1 alone.
  const Lanes<float> direct_current = std::exchange(response_[0], Lanes<float>{});
  in_lanes([&](int l) { response_[2][l] -= 0.5f * direct_current[l]; });
}

// Nearly Gaussian, with unit variance: the sum of the four quarters of a SplitMix64 number.
float WorldSynthesiser::noise() {
  std::uint64_t z = noise_state_ += 0x9E3779B97F4A7C15ull;
  z = (z ^ (z >> 30)) * 0xBF58476D1CE4E5B9ull;
  z = (z ^ (z >> 27)) * 0x94D049BB133111EBull;
  z ^= z >> 31;
  const auto total = std::int32_t((z & 0xFFFF) + (z >> 16 & 0xFFFF) + (z >> 32 & 0xFFFF) + (z >> 48));
  return float(total - 2 * 0xFFFF) * (1.7320508f / 65536);
}

}  // namespace spssx
