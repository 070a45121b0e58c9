// The state chain of Khorram, Bahmaninezhad and Sameti: potentials over successive states. Generation has two
// steps: `states` solves Eq. 28, and the inherited `generate` solves Eq. 26.
//
//   stream                         first chain                        second chain
//   spectrum, pitch, aperiodicity  the means of statics and dynamics  their log variances
//   voicing                        the logit of the voiced share
//   duration                       the logarithm of the frames plus 20
#include <cmath>

#include "engine/models/parts/field.h"

namespace spssx {
namespace {

// Fitting maps its targets with the same two numbers.
constexpr double kDurationOffset = 20, kVoicingMargin = 0.05;

double log_normal_mean(double mean, double variance) { return std::exp(mean + variance / 2); }

class StateGcrf : public Model {
 public:
  StateGcrf(const Group& stored, Stream role)
      : Model(role), noise_((stored / "options").number("noise", 0, 100, 2)) {
    const Index span = (stored / "options").whole("order", 0, 2, 1) + 1;
    const bool scalar = stream == Stream::kVoicing || stream == Stream::kDuration;
    for (int chain = 0; chain < (scalar ? 1 : 2); ++chain) {
      const Regions& own = regions_.emplace_back(stored, chain == 1);
      fields_.emplace_back(stored, chain ? "variance_" : "", own.size(), span);
    }
    columns = stream == Stream::kDuration ? kStates : fields_[0].lanes();
    scale_ = stored.array<double>("scale", {columns});
    expect(scale_.all_positive() && fields_.back().lanes() == (scalar ? 1 : columns),
           "the chains over states do not fit together");
    continuous = chained = true;
  }

  Gaussians states(const Contexts& contexts, Durations) const override {
    const std::vector<std::int64_t> ones(contexts.size() * kStates, 1);
    const auto marginals = [&](int chain) {
      return fields_[chain].moments(regions_[chain].of(contexts), ones, noise_);
    };
    Gaussians out = marginals(0);
    std::vector<double>&mean = out.mean.values, &variance = out.variance.values;
    if (stream == Stream::kVoicing) {
      for (double& logit : mean) logit = 0.5 + (0.5 + kVoicingMargin) * std::tanh(logit / 2);
      return probabilities(std::move(out.mean), 0.01);
    }
    if (stream == Stream::kDuration) {
      for (std::size_t i = 0; i < mean.size(); ++i) {
        // The scale corrects each state's mean for what is not log-normal in it.
        const double raised = scale_[i % kStates] * log_normal_mean(mean[i], variance[i]);
        mean[i] = std::max(raised - kDurationOffset, 1.0),
        variance[i] = raised * raised * std::expm1(variance[i]);
      }
      out.mean.rows = out.variance.rows = contexts.size(), out.mean.cols = out.variance.cols = kStates;
      return out;
    }
    // A frame varies about its state's mean, and that mean about its prediction.
    const Gaussians within = marginals(1);
    for (std::size_t i = 0; i < variance.size(); ++i)
      variance[i] += log_normal_mean(within.mean.values[i], within.variance.values[i]);
    return out;
  }

  std::string summary() const override {
    return std::to_string(regions_[0].size()) + " regions, a chain of order " +
           std::to_string(fields_[0].span() - 1);
  }

 private:
  std::vector<Regions> regions_;
  std::vector<Field> fields_;
  Tensor<double> scale_;
  double noise_;
};

}  // namespace

std::unique_ptr<Model> load_state_gcrf(const Group& stored, Stream stream) {
  return std::make_unique<StateGcrf>(stored, stream);
}

}  // namespace spssx
