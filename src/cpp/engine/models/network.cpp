// One stream's share of an acoustic network, whose means and precisions make a Gaussian chain over the
// frames.
//
// For the network's outputs m and v in a column, the mean is `centre` + `unit` × m, and the variance is
// `unit`² × (`least_variance` + exp v). A state's length has a standard deviation of `spread` times its mean.
#include <cmath>

#include "engine/models/parts/acoustic_network.h"
#include "engine/wording.h"
#include "simd/dispatch.h"
#include "simd/elementary.h"

namespace spssx {
namespace {

constexpr float kLargestLogVariance = 8;

class Network : public Model {
 public:
  Network(const Group& stored, Stream role) : Model(role), network_(stored.shared<AcousticNetwork>()) {
    continuous = chained = true;
    if (stream == Stream::kDuration) {
      columns = kStates;
      spread_ = stored.number("spread", 0.01, 100);
    } else if (stream == Stream::kVoicing) {
      columns = 1;
    } else {
      centre_ = stored.array<float>("centre", {kAnySize});
      unit_ = stored.array<float>("unit", {centre_.size});
      columns = centre_.size;
      first_ = stored.whole("first", 0, network_->statics());
      least_variance_ = float(stored.number("least_variance", 1e-6, 1));
      expect(first_ + columns / windows.rows <= network_->statics() && unit_.all_positive(),
             "a stream does not fit its network");
    }
  }

  Gaussians states(const Contexts& contexts, Durations durations) const override {
    if (stream == Stream::kDuration) return lengths(contexts);
    const TableOf<float>& outputs = network_->outputs(contexts, durations);
    return stream == Stream::kVoicing ? voicing(outputs) : features(outputs);
  }

  std::string summary() const override {
    return grouped(network_->weights()) + " weights, which streams share";
  }

 private:
  Gaussians lengths(const Contexts& contexts) const {
    Table mean = network_->lengths(contexts), variance = mean;
    for (double& value : variance.values) value = std::pow(spread_ * std::max(value, 1.0), 2);
    round_states(mean);
    return {std::move(mean), std::move(variance)};
  }

  static Gaussians voicing(const TableOf<float>& outputs) {
    Table mean(outputs.rows, 1);
    for (Index i = 0; i < mean.rows; ++i)
      mean[i][0] = 1 / (1 + std::exp(-double(outputs[i][outputs.cols - 1])));
    return probabilities(std::move(mean), 1e-3);
  }

  Gaussians features(const TableOf<float>& outputs) const {
    Gaussians out{Table(outputs.rows, columns), Table(outputs.rows, columns)};
    const Index size = columns / windows.rows, statics = network_->statics();
    vectorised([&] {
      for (Index i = 0; i < outputs.rows; ++i)
        for (Index w = 0; w < windows.rows; ++w) {
          const float *m = outputs[i] + w * statics + first_, *v = m + windows.rows * statics;
          const float *centre = centre_.data + w * size, *unit = unit_.data + w * size;
          double *mean = out.mean[i] + w * size, *variance = out.variance[i] + w * size;
          each_lane(size, [=, least = least_variance_](Index d) {
            mean[d] = centre[d] + double(unit[d]) * m[d];
            const float relative = lane_exp(v[d] < kLargestLogVariance ? v[d] : kLargestLogVariance);
            variance[d] = double(unit[d]) * unit[d] * (least + relative);
          });
        }
    });
    return out;
  }

  std::shared_ptr<const AcousticNetwork> network_;
  Tensor<float> centre_, unit_;
  Index first_ = 0;  // of this stream's features, among the network's statics
  float least_variance_ = 0;
  double spread_ = 0;
};

}  // namespace

std::unique_ptr<Model> load_network(const Group& stored, Stream stream) {
  return std::make_unique<Network>(stored, stream);
}

}  // namespace spssx
