#include "vocoder/d4c.h"

#include <functional>
#include <numeric>

#include "interrupt.h"
#include "simd/dispatch.h"
#include "vocoder/fft.h"
#include "vocoder/pitch_spectra.h"

namespace spssx {
namespace {

constexpr double kLowestHertz = 47, kReach = 2;  // a window reaches this many periods to each side
constexpr double kNoPower = 1e-60;

// A periodic sound's group delay ripples at F0. Aperiodicity is the share of it that does otherwise.
class GroupDelays {
 public:
  GroupDelays(Span<const double> samples, Index rate, Index size)
      : samples_(samples),
        rate_(double(rate)),
        size_(size),
        last_(size / 2),
        fft_(size),
        plain_(size + 2),
        ramped_(size + 2),
        centroids_(last_ + 1),
        delays_(kLanes, std::vector<double>(last_ + 1)),
        weights_(size + 4),
        line_(size + 4),
        sums_(2 * size),
        nuttall_(2 * Index(kD4cBandHertz * double(size) / rate_) + 1) {
    for (std::size_t n = 0; n < nuttall_.size(); ++n) {
      const double angle = 2 * kHalfTurn * double(n) / double(nuttall_.size() - 1);
      nuttall_[n] = 0.355768 - 0.487396 * std::cos(angle) + 0.144232 * std::cos(2 * angle) -
                    0.012604 * std::cos(3 * angle);
    }
  }

  void run(const std::int64_t* centres, const double* hertz, Matrix<double> out) {
    double periods[kLanes];
    for (Index lane = 0; lane < out.rows; ++lane) periods[lane] = rate_ / std::max(hertz[lane], kLowestHertz);
    std::fill(centroids_.begin(), centroids_.end(), Lanes<double>{});
    for (const double shift : {-0.25, 0.25}) add_centroids(centres, periods, out.rows, shift);
    clear(plain_);
    for (Index lane = 0; lane < out.rows; ++lane) {
      const Index count =
          cut_out(samples_, centres[lane], kReach * periods[lane], hann, weights_.data(), line_.data());
      for (Index n = 0; n < count; ++n) plain_[n][lane] = line_[n];
    }
    to_power(plain_);
    for (Index lane = 0; lane < out.rows; ++lane) find_delay(double(size_) / periods[lane], lane);
    for (Index band = 0; band < out.cols; ++band) {
      measure_band(band, out);
      for (Index lane = 0; lane < out.rows; ++lane)
        out[lane][band] = std::min(out[lane][band] + (rate_ / periods[lane] - 100) / 50, 0.0);
    }
  }

 private:
  using Rows = std::vector<Lanes<double>>;

  static void clear(Rows& rows) { std::fill(rows.begin(), rows.end(), Lanes<double>{}); }

  // Leaves bin k's power in row k.
  void to_power(Rows& rows) const {
    fft_.forward(rows.data());
    for (Index k = 0; k <= last_; ++k) {
      const Lanes<double> real = rows[2 * k], imag = rows[2 * k + 1];
      in_lanes([&](int l) { rows[k][l] = real[l] * real[l] + imag[l] * imag[l]; });
    }
  }

  // The numerator of the group delay, of a window of unit energy that lies `shift` periods from the centre.
  void add_centroids(const std::int64_t* centres, const double* periods, Index lanes, double shift) {
    clear(plain_);
    for (Index lane = 0; lane < lanes; ++lane) {
      const Index centre = std::lround(double(centres[lane]) + shift * periods[lane] + 0.001);
      const Index count =
          cut_out(samples_, centre, kReach * periods[lane], blackman, weights_.data(), line_.data());
      const double scale =
          1 / std::sqrt(std::inner_product(line_.data(), line_.data() + count, line_.data(), kNoPower));
      for (Index n = 0; n < count; ++n) plain_[n][lane] = scale * line_[n];
    }
    for (Index n = 0; n < size_; ++n) in_lanes([&](int l) { ramped_[n][l] = double(n + 1) * plain_[n][l]; });
    fft_.forward(plain_.data()), fft_.forward(ramped_.data());
    for (Index k = 0; k <= last_; ++k)
      in_lanes([&](int l) {
        centroids_[k][l] +=
            plain_[2 * k][l] * ramped_[2 * k][l] + plain_[2 * k + 1][l] * ramped_[2 * k + 1][l];
      });
  }

  // The centroid over the smoothed power, averaged over half of `f0` bins, less its average over all of them.
  void find_delay(double f0, Index lane) {
    double *delay = delays_[lane].data(), *power = line_.data(), *sums = sums_.data();
    for (Index k = 0; k <= last_; ++k) delay[k] = centroids_[k][lane], power[k] = plain_[k][lane];
    fold_below(f0, delay, sums), fold_below(f0, power, sums);
    average_over(f0, power, last_, sums, power);
    for (Index k = 0; k <= last_; ++k) delay[k] = power[k] > kNoPower ? delay[k] / power[k] : 0;
    average_over(f0 / 2, delay, last_, sums, delay);
    average_over(f0, delay, last_, sums, power);
    for (Index k = 0; k <= last_; ++k) delay[k] -= power[k];
  }

  // The share of the windowed delay's power that is not in the window's main lobe.
  void measure_band(Index band, Matrix<double> out) {
    const auto length = Index(nuttall_.size());
    const Index first = Index(kD4cBandHertz * double((band + 1) * size_) / rate_) - length / 2;
    clear(plain_);
    for (Index n = 0; n < length; ++n)
      for (Index lane = 0; lane < out.rows; ++lane) plain_[n][lane] = delays_[lane][first + n] * nuttall_[n];
    to_power(plain_);
    double *power = line_.data(), *end = power + last_ + 1;
    double* rest = power + std::lround(8.0 * double(size_) / double(length)) + 1;
    for (Index lane = 0; lane < out.rows; ++lane) {
      for (Index k = 0; k <= last_; ++k) power[k] = plain_[k][lane];
      std::partial_sort(power, rest, end, std::greater<>());
      const double noise = std::accumulate(rest, end, kNoPower);
      out[lane][band] = 10 * std::log10(noise / std::accumulate(power, rest, noise));
    }
  }

  Span<const double> samples_;
  double rate_;
  Index size_, last_;
  RealFft<double> fft_;
  Rows plain_, ramped_, centroids_;
  std::vector<std::vector<double>> delays_;
  std::vector<double> weights_, line_, sums_, nuttall_;
};

}  // namespace

void d4c(Span<const double> samples, Index rate, Span<const std::int64_t> centres, Span<const double> hertz,
         Matrix<double> decibels) {
  Index size = 2;
  while (double(size) <= 2 * kReach * double(rate) / kLowestHertz + 2) size *= 2;
  GroupDelays delays(samples, rate, size);
  for (Index t = 0; t < centres.size; t += kLanes) {
    check_interrupt();
    const auto out = decibels.slice(t, std::min<Index>(t + kLanes, centres.size));
    vectorised([&] { delays.run(&centres[t], &hertz[t], out); });
  }
}

}  // namespace spssx
