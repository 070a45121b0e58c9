#include "engine/models/parts/mixture_generation.h"

#include <algorithm>
#include <cmath>
#include <numeric>

#include "band/cholesky.h"
#include "band/windows.h"
#include "engine/models/parts/variance_ascent.h"
#include "simd/elementary.h"

namespace spssx {
namespace {

constexpr double kLeastGain = 1e-4;  // in nats a frame and dimension

const Matrix<const double> kWindows(kUsualTaps, 3, 3);

// The mixture of every frame of one request.
class Utterance {
 public:
  Utterance(const TiedMixtures& mixtures, Span<const std::int64_t> leaves, const Gaussians& tied,
            const Request& request, const MixtureOptions& options)
      : mean(repeated(tied.mean.view(), request.by_state())),
        variance(repeated(tied.variance.view(), request.by_state())),
        mixtures_(mixtures),
        blend_(options.blend),
        voiced_(request.voiced),
        deviation_(variance),
        counted_(mean.rows, mean.cols) {
    for (double& value : deviation_.values) value = std::sqrt(value);
    for (Index state = 0; state < leaves.size; ++state) {
      const std::int64_t frames = request.by_state()[state], choices = options.by_state ? frames > 0 : frames;
      leaves_.insert(leaves_.end(), choices, leaves[state]);
      spans_.insert(spans_.end(), choices, options.by_state ? frames : 1);
    }
    // A feature counts where generation uses it: its window stays inside the utterance, and voiced.
    for (Index t = 0; t < mean.rows; ++t) {
      const Index count = !present(t) ? 0 : present(t - 1) && present(t + 1) ? mean.cols : mean.cols / 3;
      std::fill_n(counted_[t], count, 1.0);
      for (Index k = 0; k < count; ++k) normaliser_ -= 0.5 * std::log(2 * kHalfTurn * variance[t][k]);
    }
  }

  bool present(Index t) const { return t >= 0 && t < mean.rows && (!voiced_.size || voiced_[t]); }

  // Eq. 25, or the E step of Eq. 23: each frame's mean in `chosen`, and the log likelihood of `trajectory`.
  double choose(const Table& trajectory, Table& chosen) const {
    const Index columns = mean.cols, choices = Index(leaves_.size());
    Table points(mean.rows, columns), centres(choices, columns), counts = centres, best = centres;
    apply_windows(trajectory.view(), kWindows, points.view());
    for (std::size_t i = 0; i < points.values.size(); ++i)
      points.values[i] = (points.values[i] - mean.values[i]) / deviation_.values[i];
    // A state's frames rank the components as their mean does; their scatter costs each the same.
    double scatter = 0;
    each_frame([&](Index u, Index t, Index k) {
      counts[u][k] += counted_[t][k], centres[u][k] += counted_[t][k] * points[t][k];
    });
    for (std::size_t i = 0; i < centres.values.size(); ++i)
      centres.values[i] /= std::max(counts.values[i], 1.0);
    each_frame([&](Index u, Index t, Index k) {
      scatter += counted_[t][k] * std::pow(points[t][k] - centres[u][k], 2);
    });
    expect(std::isfinite(scatter), "a trajectory is out of all range");
    std::vector<double> scores(choices);
    choose_components(mixtures_, centres.view(), counts.view(), leaves_, blend_, best.view(), scores);
    each_frame([&](Index u, Index t, Index k) {
      chosen[t][k] = mean[t][k] + counted_[t][0] * deviation_[t][k] * best[u][k];
    });
    return std::accumulate(scores.begin(), scores.end(), normaliser_ - 0.5 * scatter);
  }

  const Table mean, variance;

 private:
  template <class Visit>
  void each_frame(Visit visit) const {
    for (Index u = 0, t = 0; u < Index(spans_.size()); ++u)
      for (const Index end = t + spans_[u]; t < end; ++t)
        for (Index k = 0; k < mean.cols; ++k) visit(u, t, k);
  }

  const TiedMixtures& mixtures_;
  bool blend_;
  Span<const bool> voiced_;
  Table deviation_, counted_;
  std::vector<std::int64_t> leaves_, spans_;  // of each choice
  double normaliser_ = 0;
};

}  // namespace

Selection generate_from_mixtures(const TiedMixtures& mixtures, Span<const std::int64_t> leaves,
                                 const Gaussians& tied, const Request& request, const MixtureOptions& options,
                                 Table& trajectory) {
  const Utterance utterance(mixtures, leaves, tied, request, options);
  const Index frames = trajectory.rows, size = trajectory.cols;
  Index present = 0;
  for (Index t = 0; t < frames; ++t) {
    present += utterance.present(t);
    // Unvoiced frames rest at the tied mean, where they neither pull nor gain.
    if (!utterance.present(t)) std::copy_n(utterance.mean[t], size, trajectory[t]);
  }
  Selection result{{utterance.mean, utterance.variance}, {}};
  const std::vector<std::int64_t> ones(frames, 1);
  Table bands(2 * 3 * frames, size), pull(frames, size);
  const Cube<double> precision(bands[0], frames, 3, size), factor(bands[3 * frames], frames, 3, size);
  const auto assemble_into = [&](Cube<double> band) {
    expect(assemble({result.gaussians.mean.view(), utterance.variance.view(), ones}, kWindows, request.voiced,
                    band, pull.view()),
           "a Gaussian has an impossible mean or variance");
  };
  // The covariances are tied, so one factorisation serves every iteration.
  assemble_into(factor);
  std::copy(factor.data, factor(frames, 0), precision.data);
  factorise(factor);
  std::optional<VarianceAscent> ascent;
  if (request.global_variance)
    ascent.emplace(precision, factor, *request.global_variance, request.speech(),
                   options.gv_weight * 3 * double(present), trajectory);
  for (auto& objectives = result.objectives;;) {
    const double objective = utterance.choose(trajectory, result.gaussians.mean) +
                             (ascent ? ascent->log_likelihood(trajectory) : 0);
    const bool settled =
        !objectives.empty() && objective - objectives.back() < kLeastGain * double(frames * size);
    objectives.push_back(objective);
    if (settled || Index(objectives.size()) > options.iterations) return result;
    assemble_into(precision);
    if (ascent)
      ascent->step(trajectory, pull);
    else
      solve(factor, (trajectory = pull).view());
  }
}

}  // namespace spssx
