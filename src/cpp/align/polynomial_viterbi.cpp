#include <algorithm>
#include <cmath>
#include <limits>
#include <vector>

#include "align/polynomial.h"
#include "align/scores.h"
#include "interrupt.h"
#include "simd/dispatch.h"

namespace spssx {
namespace {

constexpr double kLogTwoPi = 1.8378770664093453;

// Eq. 4, expanded so that the dimensions are summed once a frame and not once a candidate segment:
// -2 L = sum_t c_t' S^-1 c_t - 2 sum_t z_t' (B S^-1 c_t) + sum_t z_t' (B S^-1 B') z_t + N log|2 pi S|.
class SegmentScorer {
 public:
  SegmentScorer(Index longest, Index terms, Index size)
      : terms_(terms),
        size_(size),
        precision_(size),
        weighted_(size),
        coupling_(terms * terms),
        energy_(longest + 1),
        projected_(longest * terms),
        design_(longest * terms) {}

  // `frames` is all that the segment may cover.
  void set_model(const double* coefficients, const double* variances, Matrix<const float> frames) {
    normaliser_ = double(size_) * kLogTwoPi;
    for (Index d = 0; d < size_; ++d) {
      precision_[d] = 1 / variances[d];
      normaliser_ += std::log(variances[d]);
    }
    for (Index k = 0; k < terms_; ++k)
      project(coefficients + k * size_, coefficients, &coupling_[k * terms_]);
    for (Index t = 0; t < frames.rows; ++t)
      energy_[t + 1] = energy_[t] + project(frames[t], coefficients, &projected_[t * terms_]);
  }

  void set_length(Index length) {
    length_ = length;
    const Matrix<double> design(design_.data(), length, terms_);
    polynomial_design(design);
    fixed_ = double(length) * normaliser_;
    for (Index k = 0; k < terms_; ++k)
      // Z'Z is symmetric, and zero between an odd and an even polynomial.
      for (Index l = k; l < terms_; l += 2) {
        double gram = 0;
        for (Index i = 0; i < length; ++i) gram += design[i][k] * design[i][l];
        fixed_ += (l == k ? 1 : 2) * gram * coupling_[k * terms_ + l];
      }
  }

  double log_likelihood(Index start) const {
    const double match = dot(design_.data(), &projected_[start * terms_], length_ * terms_);
    return match - 0.5 * (energy_[start + length_] - energy_[start] + fixed_);
  }

 private:
  // Writes B S^-1 x and returns x' S^-1 x.
  template <class T>
  double project(const T* x, const double* coefficients, double* projected) {
    double energy = 0;
#pragma omp simd reduction(+ : energy)
    for (Index d = 0; d < size_; ++d) {
      weighted_[d] = precision_[d] * x[d];
      energy += weighted_[d] * x[d];
    }
    for (Index k = 0; k < terms_; ++k) projected[k] = dot(coefficients + k * size_, weighted_.data(), size_);
    return energy;
  }

  Index terms_, size_, length_ = 0;
  double normaliser_ = 0, fixed_ = 0;
  std::vector<double> precision_, weighted_, coupling_, energy_, projected_, design_;
};

// The frames where one boundary may lie, both included, and where its cells start in the trellis.
struct Window {
  Index first, last, cells;
  Index cell(Index frame) const { return cells + frame - first; }
};

std::vector<Window> windows_around(Span<const std::int64_t> boundaries, Span<const std::int64_t> reach) {
  const Index segments = boundaries.size - 1, frames = boundaries[segments];
  std::vector<Window> windows;
  Index cells = 0;
  for (Index j = 0; j <= segments; ++j) {
    const Index move = j == 0 || j == segments ? 0 : std::min<Index>(reach[j], frames);
    const Index first = std::max<Index>(boundaries[j] - move, j);
    const Index last = std::min<Index>(boundaries[j] + move, frames - (segments - j));
    windows.push_back({first, last, cells});
    cells += last - first + 1;
  }
  return windows;
}

}  // namespace

double resegment(Matrix<const float> frames, const SegmentModels& models, Span<const std::int64_t> model_of,
                 Span<const std::int64_t> reach, Span<std::int64_t> boundaries) {
  const Index segments = model_of.size;
  const auto windows = windows_around(boundaries, reach);
  Index longest = 0;
  for (Index j = 0; j < segments; ++j) longest = std::max(longest, windows[j + 1].last - windows[j].first);
  SegmentScorer scorer(longest, models.coefficients.cols, frames.cols);
  std::vector<double> delta(windows.back().cells + 1, -std::numeric_limits<double>::infinity());
  std::vector<Index> psi(delta.size());
  delta[0] = 0;

  vectorised([&] {
    for (Index j = 0; j < segments; ++j) {
      check_interrupt();
      const Window from = windows[j], to = windows[j + 1];
      // If every score overflows, the trace back still finds a boundary inside the window.
      std::fill(psi.begin() + to.cells, psi.begin() + to.cell(to.last) + 1, Index(boundaries[j]));
      scorer.set_model(models.coefficients(model_of[j], 0), models.variances[model_of[j]],
                       frames.slice(from.first, to.last));
      for (Index length = std::max<Index>(1, to.first - from.last); length <= to.last - from.first;
           ++length) {
        scorer.set_length(length);
        const Index latest = std::min(from.last, to.last - length);
        for (Index start = std::max(from.first, to.first - length); start <= latest; ++start) {
          const double score = delta[from.cell(start)] + scorer.log_likelihood(start - from.first);
          const Index cell = to.cell(start + length);
          if (score > delta[cell]) {
            delta[cell] = score;
            psi[cell] = start;
          }
        }
      }
    }
  });

  for (Index j = segments; j > 0; --j) boundaries[j - 1] = psi[windows[j].cell(boundaries[j])];
  return delta.back();
}

}  // namespace spssx
