#include "vocoder/world.h"

#include <complex>

#include "interrupt.h"
#include "simd/dispatch.h"
#include "simd/transpose.h"

namespace spssx {

namespace {

constexpr float kNepersPerDecibel = 0.115129255f;
constexpr Index kBinsAtOnce = 4;  // enough running sums to hide the latency of each

// A response lasts at least 30 ms, of which an eighth comes before its pulse.
Index response_size(Index rate) {
  Index size = 64;
  while (size * 33 < rate) size *= 2;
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
                                   Index frame_shift, double alpha, double unvoiced_hz)
    : size_(response_size(rate)),
      bins_(size_ / 2 + 1),
      terms_(cepstra.cols),
      knots_(knots.size),
      cepstra_(cepstra[0], cepstra[cepstra.rows]),
      aperiodicity_(aperiodicity[0], aperiodicity[aperiodicity.rows]),
      train_(f0, rate, frame_shift, size_, unvoiced_hz),
      fft_(size_),
      basis_(2 * (bins_ + kBinsAtOnce) * terms_),
      bin_knots_(bins_),
      cepstrum_(terms_),
      log_ratio_(knots_),
      ratio_(bins_),
      envelope_(2 * (bins_ + kBinsAtOnce)),
      response_(2 * bins_),
      by_pulse_(kLanes * size_),
      hann_(2 * size_),
      sum_((kLanes + 2) * size_),
      origin_(-size_) {
  for (Index n = 0; n < 2 * size_; ++n) hann_[n] = float((1 - std::cos(kHalfTurn * n / size_)) / (2 * size_));
  for (float& value : aperiodicity_) value = std::min(value, 0.0f) * kNepersPerDecibel;
  for (Index k = 0, knot = 0; k < bins_; ++k) {
    const auto delay = std::polar(1.0, -2 * kHalfTurn * k / size_),
               all_pass = (delay - alpha) / (1.0 - alpha * delay);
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
    const Index complete = train_.next_sample() - size_;  // no later pulse reaches before this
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
  const Index size = size_, lead = size / 8, spent = train_.next_sample() - size - origin_;
  std::memmove(sum_.data(), sum_.data() + spent, 2 * size * sizeof(float));
  std::fill_n(sum_.begin() + 2 * size, spent, 0.0f);
  origin_ += spent;

  std::fill(response_.begin(), response_.end(), Lanes<float>{});
  for (int lane = 0; lane < kLanes; ++lane) take_pulse(lane);
  fft_.forward(response_.data());
  evaluate_cepstra();
  mix_sources();
  const Lanes<float> area = response_[0];
  fft_.inverse(response_.data());

  // A response is circular: its last samples are those that come before its pulse.
  for (Index n = 0; n < size; n += kLanes) transpose(&response_[n], &by_pulse_[(n + lead) % size], size);
  for (int lane = 0; lane < kLanes; ++lane) {
    float* centre = &sum_[pulses_[lane].sample - origin_];
    each_lane(size, [sum = centre - lead, own = &by_pulse_[lane * size]](Index n) { sum[n] += own[n]; });
    if (!pulses_[lane].voiced) continue;
    const float *hann = &hann_[size], direct_current = area[lane];
#pragma omp simd
    for (Index n = -size; n < size; ++n) centre[n] -= direct_current * hann[n];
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
    Lanes<float> sums[2 * kBinsAtOnce];
    for (Index row = 0; row < 2 * kBinsAtOnce; ++row)
      in_lanes([&](int l) { sums[row][l] = row % 2 ? 0 : cepstrum_[0][l]; });
    for (Index m = 1; m < terms_; ++m) {
      const float* basis = &basis_[k * stride + 2 * m];
      const Lanes<float>& c = cepstrum_[m];
      for (Index row = 0; row < 2 * kBinsAtOnce; ++row) {
        const float weight = basis[row / 2 * stride + row % 2];
        in_lanes([&](int l) { sums[row][l] += weight * c[l]; });
      }
    }
    for (Index row = 0; row < 2 * kBinsAtOnce; ++row) {
      Lanes<float>& out = envelope_[2 * k + row];
      in_lanes([&](int l) { out[l] = sums[row][l]; });
    }
  }
}

// Turns the noise spectrum in `response_` into the whole response's. Short loops overlap better than one.
void WorldSynthesiser::mix_sources() {
  Lanes<float> pulse_real, pulse_imag{}, turn_real, turn_imag;
  for (int lane = 0; lane < kLanes; ++lane) {
    const Pulse& pulse = pulses_[lane];
    const auto turn = std::polar(1.0f, float(-2 * kHalfTurn / size_) * pulse.delay);
    pulse_real[lane] = pulse.voiced ? std::sqrt(float(pulse.period)) : 0;
    turn_real[lane] = turn.real(), turn_imag[lane] = turn.imag();
  }
  for (Index k = 0; k < bins_; ++k) {
    const Lanes<float>* knot = &log_ratio_[bin_knots_[k].knot];
    const float share = bin_knots_[k].share;
    Lanes<float>&ratio = ratio_[k], &amplitude = envelope_[2 * k];
    in_lanes([&](int l) { ratio[l] = lane_exp(knot[0][l] + share * (knot[1][l] - knot[0][l])); });
    in_lanes([&](int l) { amplitude[l] = lane_exp(amplitude[l]); });
  }
  for (Index k = 0; k < bins_; ++k) {
    Lanes<float>*out = &response_[2 * k], &ratio = ratio_[k], &amplitude = envelope_[2 * k];
    in_lanes([&](int l) {
      const float periodic = std::sqrt(std::max(1 - ratio[l] * ratio[l], 0.0f));
      const float real = pulse_real[l], imag = pulse_imag[l];
      out[0][l] = amplitude[l] * (periodic * real + ratio[l] * out[0][l]);
      out[1][l] = amplitude[l] * (periodic * imag + ratio[l] * out[1][l]);
      pulse_real[l] = real * turn_real[l] - imag * turn_imag[l];
      pulse_imag[l] = real * turn_imag[l] + imag * turn_real[l];
    });
  }
  for (Index k = 0; k < bins_; ++k) {
    Lanes<float>*out = &response_[2 * k], &angle = envelope_[2 * k + 1];
    in_lanes([&](int l) {
      const Phasor phase = lane_phasor(angle[l]);
      const float real = out[0][l], imag = out[1][l];
      out[0][l] = real * phase.real - imag * phase.imag;
      out[1][l] = real * phase.imag + imag * phase.real;
    });
  }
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
