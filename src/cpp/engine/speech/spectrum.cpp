#include "engine/speech/spectrum.h"

#include <cmath>

#include "engine/speech/lsp.h"
#include "interrupt.h"
#include "simd/dispatch.h"
#include "simd/elementary.h"

namespace spssx {
namespace {

constexpr Index kBins = 257;
constexpr double kLeastGain = 1e-10;
constexpr double kLargestValue = 60;    // in nepers: over 500 dB
constexpr Index kCepstraPerLine = 4;    // the mel-cepstrum of an all-pole envelope has no last term
constexpr double kLargestExponent = 7;  // of one MLSA section, which is unstable from 7.6
constexpr Index kMostSections = 16;

// The phase of w, negated, at even steps from 0 to half the rate.
std::vector<double> warped_grid(Index bins, double alpha) {
  std::vector<double> grid;
  for (Index k = 0; k < bins; ++k) {
    const double omega = kHalfTurn * double(k) / double(bins - 1);
    grid.push_back(omega + 2 * std::atan2(alpha * std::sin(omega), 1 - alpha * std::cos(omega)));
  }
  return grid;
}

// The trapezoid rule for a mean over frequency.
double mean_weight(Index k, Index bins) { return (k == 0 || k == bins - 1 ? 0.5 : 1) / double(bins - 1); }

// exp(i m ω), as (terms, frequencies).
TableOf<std::complex<double>> harmonics(const std::vector<double>& grid, Index terms) {
  TableOf<std::complex<double>> table(terms, Index(grid.size()), 1.0);
  for (Index k = 0; k < table.cols; ++k) {
    const auto turn = std::polar(1.0, grid[k]);
    for (Index m = 1; m < terms; ++m) table[m][k] = table[m - 1][k] * turn;
  }
  return table;
}

// out[k] = Σ x[m] rows[m][k]
void combine(const double* x, const TableOf<float>& rows, std::vector<float>& out) {
  std::fill(out.begin(), out.end(), 0.0f);
  for (Index m = 0; m < rows.rows; ++m)
    each_lane(rows.cols, [sum = out.data(), weight = float(x[m]), row = rows[m]](Index k) {
      sum[k] += weight * row[k];
    });
}

// The logarithm of a frame's mean power.
class Energy {
 public:
  explicit Energy(const FeatureSpec& spec)
      : stage_(double(spec.stage)),
        lines_(warped_grid(kBins, spec.alpha), spec.spectrum_size - 1),
        cosines_(spec.spectrum_size, kBins),
        logs_(kBins) {
    const auto table = harmonics(warped_grid(kBins, spec.alpha), spec.spectrum_size);
    for (std::size_t i = 0; i < table.values.size(); ++i) cosines_.values[i] = float(table.values[i].real());
  }

  double operator()(const double* frame) {
    if (stage_ != 0) {
      const auto& response = lines_.of(frame + 1);
      for (Index k = 0; k < kBins; ++k)
        logs_[k] = float(frame[0] - stage_ * std::log(std::norm(response[k])) / 2);
    }
    return vectorised([&] {
      if (stage_ == 0) combine(frame, cosines_, logs_);
      float peak = logs_[0], sum = 0, *logs = logs_.data();
#pragma omp simd reduction(max : peak)
      for (Index k = 0; k < kBins; ++k) peak = larger(peak, logs[k]);
#pragma omp simd reduction(+ : sum)
      for (Index k = 0; k < kBins; ++k) sum += logs[k] = lane_exp(2 * (logs[k] - peak));
      return 2 * peak + std::log((sum - (logs[0] + logs[kBins - 1]) / 2) / (kBins - 1));
    });
  }

 private:
  double stage_;
  LineResponse lines_;
  TableOf<float> cosines_;
  std::vector<float> logs_;
};

// hts_engine's postfilters, which deepen the valleys between formants and keep each frame's energy.
void sharpen(Table& spectrum, const FeatureSpec& spec, double beta) {
  Energy energy(spec);
  std::vector<double> plain(spectrum.cols);
  for (Index t = 0; t < spectrum.rows; ++t) {
    double* sharp = spectrum[t];
    std::copy_n(sharp, spectrum.cols, plain.begin());
    for (Index m = 2; m < spectrum.cols - (spec.stage > 0); ++m) {
      if (!spec.stage) {
        sharp[m] *= 1 + beta;
        continue;
      }
      const double below = plain[m] - plain[m - 1], above = plain[m + 1] - plain[m];
      const double pull = below * below / (below * below + above * above);  // towards the nearer neighbour
      sharp[m] = plain[m - 1] + beta * below + (1 - beta) * (below + above) * pull;
    }
    if (spec.stage) stabilise_lines({sharp + 1, spectrum.cols - 1});
    sharp[0] += (energy(plain.data()) - energy(sharp)) / 2;
  }
}

// For each frame of lines, the first `terms` Fourier coefficients of `value(A)`, from `bins` even steps.
template <class Value>
Table series_of(const Table& spectrum, Index bins, Index terms, Value value) {
  const auto grid = warped_grid(bins, 0);
  const auto waves = harmonics(grid, terms);
  LineResponse lines(grid, spectrum.cols - 1);
  Table out(spectrum.rows, terms);
  std::vector<std::complex<double>> values(bins);
  for (Index t = 0; t < out.rows; ++t) {
    check_interrupt();
    const auto& response = lines.of(spectrum[t] + 1);
    for (Index k = 0; k < bins; ++k) values[k] = mean_weight(k, bins) * value(response[k]);
    for (Index m = 0; m < terms; ++m)
      for (Index k = 0; k < bins; ++k)
        out[t][m] += values[k].real() * waves[m][k].real() - values[k].imag() * waves[m][k].imag();
  }
  return out;
}

}  // namespace

Error too_extreme(Index frame) {
  return Error("The spectrum at frame " + std::to_string(frame) +
                   " is too extreme to speak; the voice may be damaged.",
               Fault::kBadVoice);
}

void prepare_spectrum(Table& spectrum, const FeatureSpec& spec, double postfilter) {
  const double log_scale = std::log(spec.full_scale);
  for (Index t = 0; t < spectrum.rows; ++t) {
    double* frame = spectrum[t];
    if (spec.stage) stabilise_lines({frame + 1, spectrum.cols - 1});
    frame[0] =
        (spec.stage && !spec.log_gain ? std::log(std::max(frame[0], kLeastGain)) : frame[0]) - log_scale;
    if (!std::all_of(frame, frame + spectrum.cols,
                     [](double value) { return std::abs(value) <= kLargestValue; }))
      throw too_extreme(t);
  }
  if (postfilter != 0) sharpen(spectrum, spec, postfilter);
}

Table as_mel_cepstra(Table spectrum, const FeatureSpec& spec) {
  if (!spec.stage) return spectrum;
  const Index size = kCepstraPerLine * spec.spectrum_size;
  Table cepstra = series_of(spectrum, size + 1, size, [&](std::complex<double> a) {
    return -double(spec.stage) * std::log(std::norm(a));
  });
  for (Index t = 0; t < cepstra.rows; ++t) cepstra[t][0] = cepstra[t][0] / 2 + spectrum[t][0];
  return cepstra;
}

Table as_filter_coefficients(Table spectrum, const FeatureSpec& spec) {
  if (!spec.stage) {
    to_filter_coefficients(spectrum.view(), spec.alpha);
    return spectrum;
  }
  Table b = series_of(spectrum, (spectrum.cols - 1) / 2 + 2, spectrum.cols,
                      [](std::complex<double> a) { return a; });
  to_filter_coefficients(b.view(), spec.alpha);
  for (Index t = 0; t < b.rows; ++t) {
    for (Index m = 1; m < b.cols; ++m) b[t][m] /= b[t][0];
    b[t][0] = spectrum[t][0] - double(spec.stage) * std::log(b[t][0]);
  }
  return b;
}

void to_filter_coefficients(Matrix<double> series, double alpha) {
  for (Index t = 0; t < series.rows; ++t)
    for (Index m = series.cols - 2; m >= 0; --m) series[t][m] -= alpha * series[t][m + 1];
}

Index mlsa_sections(Matrix<const double> b, double alpha) {
  const Index bins = b.cols + 1;
  const auto powers = harmonics(warped_grid(bins, alpha), b.cols);
  TableOf<float> parts(b.cols - 2, 2 * bins);  // of Φ_m from the second on: real, and then imaginary
  for (Index m = 0; m < parts.rows; ++m)
    for (Index k = 0; k < bins; ++k) {
      const auto phi = (powers[1][k] + alpha) * powers[m + 1][k];
      parts[m][k] = float(phi.real()), parts[m][bins + k] = float(phi.imag());
    }
  std::vector<float> sum(parts.cols);
  double square = 0;
  vectorised([&] {
    for (Index t = 0; t < b.rows; ++t) {
      combine(b[t] + 2, parts, sum);
      square = std::max(square, std::pow(b[t][1] * (1 + std::abs(alpha)), 2));
      for (Index k = 0; k < bins; ++k)
        square = std::max<double>(square, sum[k] * sum[k] + sum[bins + k] * sum[bins + k]);
    }
  });
  return Index(std::min(std::sqrt(square) / kLargestExponent + 1, double(kMostSections)));
}

}  // namespace spssx
