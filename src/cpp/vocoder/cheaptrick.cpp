#include "vocoder/cheaptrick.h"

#include <limits>

#include "interrupt.h"
#include "simd/dispatch.h"
#include "vocoder/fft.h"

namespace spssx {

namespace {

constexpr double kRecovery = -0.15;  // the paper's q1
constexpr double kLeastPower = std::numeric_limits<double>::epsilon();

// Steps round the unit circle, far faster than a cosine for each step.
struct Rotor {
  double step_cos, step_sin, cos = 1, sin = 0;

  explicit Rotor(double angle) : step_cos(std::cos(angle)), step_sin(std::sin(angle)) {}
  void turn() {
    const double turned = cos * step_cos - sin * step_sin;
    sin = cos * step_sin + sin * step_cos;
    cos = turned;
  }
};

double between(const double* values, double position) {
  const auto below = Index(position);
  return values[below] + (position - below) * (values[below + 1] - values[below]);
}

class Envelopes {
 public:
  explicit Envelopes(Index size) : size_(size), fft_(size), rows_(size + 2), line_(size), sums_(size + 2) {}

  void run(Span<const double> samples, const std::int64_t* centres, const double* periods,
           Matrix<double> out) {
    std::fill(rows_.begin(), rows_.end(), Lanes<double>{});
    for (Index lane = 0; lane < out.rows; ++lane) window(samples, centres[lane], periods[lane], lane);
    fft_.forward(rows_.data());
    for (Index lane = 0; lane < out.rows; ++lane) smooth_log_power(size_ / periods[lane], lane);
    fft_.inverse(rows_.data());
    for (Index lane = 0; lane < out.rows; ++lane) lifter(periods[lane], lane);
    fft_.forward(rows_.data());
    for (Index lane = 0; lane < out.rows; ++lane)
      for (Index k = 0; k < out.cols; ++k) out[lane][k] = rows_[2 * k][lane];
  }

 private:
  // Three periods under a Hann window of unit energy, less their weighted mean.
  void window(Span<const double> samples, Index centre, double period, Index lane) {
    const Index half = std::lround(1.5 * period);
    Rotor rotor(kHalfTurn / (1.5 * period));
    for (Index n = 0; n <= half; ++n, rotor.turn()) line_[half - n] = line_[half + n] = 0.5 + 0.5 * rotor.cos;
    const auto sample = [&](Index n) {
      return samples[std::clamp<Index>(centre - half + n, 0, samples.size - 1)];
    };
    double area = 0, energy = 0, total = 0;
    for (Index n = 0; n <= 2 * half; ++n)
      area += line_[n], energy += line_[n] * line_[n], total += line_[n] * sample(n);
    const double mean = total / area, scale = 1 / std::sqrt(energy);
    for (Index n = 0; n <= 2 * half; ++n) rows_[n][lane] = scale * line_[n] * (sample(n) - mean);
  }

  // The power, folded about F0 / 2 below F0 and averaged over two thirds of F0. `f0` is in bins.
  void smooth_log_power(double f0, Index lane) {
    const Index last = size_ / 2;
    const double width = 2 * f0 / 3;
    double *power = line_.data(), *sums = sums_.data();
    for (Index k = 0; k <= last; ++k)
      power[k] = rows_[2 * k][lane] * rows_[2 * k][lane] + rows_[2 * k + 1][lane] * rows_[2 * k + 1][lane];
    for (Index k = 0; k <= Index(f0); ++k) sums[k] = power[k] + between(power, f0 - k);
    std::copy_n(sums, Index(f0) + 1, power);

    const Index margin = Index(width) + 1;  // the spectrum is mirrored this far past each end
    sums[0] = 0;
    for (Index k = -margin; k <= last + margin; ++k)
      sums[k + margin + 1] = sums[k + margin] + power[last - std::abs(last - std::abs(k))];
    const double low = margin + 0.5 - width / 2;
    for (Index k = 0; k <= last; ++k) {
      const double mean = (between(sums + k, low + width) - between(sums + k, low)) / width;
      rows_[2 * k][lane] = std::log(std::max(mean, 0.0) + kLeastPower);
      rows_[2 * k + 1][lane] = 0;
    }
  }

  // l_s(tau) = sin(pi F0 tau) / (pi F0 tau) smooths; l_q(tau) = 1 - 2 q1 + 2 q1 cos(2 pi F0 tau) recovers.
  void lifter(double period, Index lane) {
    const double angle = kHalfTurn / period;
    Rotor rotor(angle);
    for (Index n = 1; n <= size_ / 2; ++n) {
      rotor.turn();
      const double weight = rotor.sin / (angle * n) * (1 - 4 * kRecovery * rotor.sin * rotor.sin);
      rows_[size_ - n][lane] = rows_[n][lane] *= weight;
    }
  }

  Index size_;
  RealFft<double> fft_;
  std::vector<Lanes<double>> rows_;
  std::vector<double> line_, sums_;
};

}  // namespace

void cheaptrick(Span<const double> samples, Span<const std::int64_t> centres, Span<const double> periods,
                Matrix<double> log_power) {
  Envelopes envelopes(2 * (log_power.cols - 1));
  for (Index t = 0; t < centres.size; t += kLanes) {
    check_interrupt();
    const auto out = log_power.slice(t, std::min<Index>(t + kLanes, centres.size));
    vectorised([&] { envelopes.run(samples, &centres[t], &periods[t], out); });
  }
}

}  // namespace spssx
