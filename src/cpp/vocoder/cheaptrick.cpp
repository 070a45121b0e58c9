#include "vocoder/cheaptrick.h"

#include <limits>
#include <numeric>

#include "interrupt.h"
#include "simd/dispatch.h"
#include "vocoder/fft.h"
#include "vocoder/pitch_spectra.h"

namespace spssx {

namespace {

constexpr double kRecovery = -0.15;  // the paper's q1
constexpr double kLeastPower = std::numeric_limits<double>::epsilon();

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
    double* weights = sums_.data();
    const Index count = cut_out(samples, centre, 1.5 * period, hann, weights, line_.data());
    const double scale = 1 / std::sqrt(std::inner_product(weights, weights + count, weights, 0.0));
    for (Index n = 0; n < count; ++n) rows_[n][lane] = scale * line_[n];
  }

  // The power, folded about F0 / 2 below F0 and averaged over two thirds of F0. `f0` is in bins.
  void smooth_log_power(double f0, Index lane) {
    const Index last = size_ / 2;
    double *power = line_.data(), *sums = sums_.data();
    for (Index k = 0; k <= last; ++k)
      power[k] = rows_[2 * k][lane] * rows_[2 * k][lane] + rows_[2 * k + 1][lane] * rows_[2 * k + 1][lane];
    fold_below(f0, power, sums);
    average_over(2 * f0 / 3, power, last, sums, power);
    for (Index k = 0; k <= last; ++k) {
      rows_[2 * k][lane] = std::log(std::max(power[k], 0.0) + kLeastPower);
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
