// A linear transform of any model's Gaussians, with an offset for each state of each phone.
// For each window w:  μ'_w = μ_w A_w + b_w(phone, state),  σ'²_w = σ²_w V_w.
#include <algorithm>
#include <cmath>
#include <map>

#include "engine/labels/label.h"
#include "engine/models/model.h"
#include "simd/lanes.h"

namespace spssx {
namespace {

class Adapted : public Model {
 public:
  Adapted(const Group& stored, Stream role)
      : Model(role),
        base_(load_model(stored / "base", role)),
        matrix_(stored.array<double>("matrix", {kAnySize, kAnySize, kAnySize})) {
    count_ = matrix_.shape[0], from_ = matrix_.shape[1], to_ = matrix_.shape[2];
    variance_matrix_ = stored.array<double>("variance_matrix", {count_, from_, to_});
    for (const std::string_view phone : stored.texts("phones")) places_.emplace(phone, Index(places_.size()));
    offsets_ = stored.array<double>("offsets", {Index(places_.size()) + 1, kAnySize, count_, to_});
    // A duration's states come as columns, and are transformed as rows.
    states_ = stream == Stream::kDuration ? base_->columns : base_->rows;
    const bool scalar = stream == Stream::kDuration || stream == Stream::kVoicing;
    expect(from_ > 0 && to_ > 0 && (scalar ? from_ * to_ == 1 : count_ == base_->windows.rows) &&
               (stream == Stream::kDuration ? 1 : base_->columns) == count_ * from_ &&
               (offsets_.shape[1] == 1 || offsets_.shape[1] == states_),
           "the parts of a transform do not fit together");
    expect(std::all_of(variance_matrix_.begin(), variance_matrix_.end(), [](double v) { return v >= 0; }),
           "a transform holds an impossible number");
    rows = base_->rows, columns = base_->columns / from_ * to_, windows = base_->windows;
    continuous = base_->continuous, chained = base_->chained, has_detail = base_->has_detail;
  }

  Gaussians states(const Contexts& contexts, Durations durations) const override {
    const Gaussians base = base_->states(contexts, durations);
    Gaussians out{Table(base.mean.rows, columns), Table(base.mean.rows, columns)};
    for (Index phone = 0, i = 0; phone < contexts.size(); ++phone) {
      const auto known = places_.find(phone_of(contexts.labels()[phone]));
      const double* offsets = offsets_.row(known == places_.end() ? Index(places_.size()) : known->second);
      for (Index state = 0; state < states_; ++state)
        for (Index w = 0; w < count_; ++w, ++i) {
          std::copy_n(offsets + (state % offsets_.shape[1] * count_ + w) * to_, to_, out.mean[0] + i * to_);
          add_product(base.mean[0] + i * from_, matrix_.row(w), out.mean[0] + i * to_);
          add_product(base.variance[0] + i * from_, variance_matrix_.row(w), out.variance[0] + i * to_);
        }
    }
    for (double& mean : out.mean.values)
      mean = stream == Stream::kVoicing    ? std::clamp(mean, 0.001, 0.999)
             : stream == Stream::kDuration ? std::max(mean, 1.0)
                                           : mean;
    return out;
  }

  Table generate(const Request& request) const override {
    Table out = Model::generate(request.plain());
    if (base_->has_detail) {
      const Table more = base_->detail(request);
      for (Index t = 0; t < out.rows; ++t) add_product(more[t], matrix_.data, out[t]);
    }
    return request.sharpen(std::move(out));
  }

  std::string summary() const override { return base_->name + " (" + base_->summary() + "), transformed"; }

 private:
  void add_product(const double* x, const double* matrix, double* out) const {
    for (Index i = 0; i < from_; ++i)
      each_lane(to_, [=, row = matrix + i * to_](Index o) { out[o] += x[i] * row[o]; });
  }

  std::unique_ptr<const Model> base_;
  Tensor<double> matrix_, variance_matrix_;  // A and V: (windows, the base's dimensions, dimensions)
  Tensor<double>
      offsets_;  // b: (phones + 1, states or 1, windows, dimensions); the last serves any other phone
  std::map<std::string_view, Index> places_;
  Index count_, from_, to_, states_;
};

}  // namespace

std::unique_ptr<Model> load_adapted(const Group& stored, Stream stream) {
  return std::make_unique<Adapted>(stored, stream);
}

}  // namespace spssx
