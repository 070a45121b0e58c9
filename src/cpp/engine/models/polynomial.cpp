// A polynomial for each segment (Sun, Ding and Wu).
#include "align/polynomial.h"

#include "band/cholesky.h"
#include "engine/models/parts/hard_trees.h"
#include "engine/models/parts/triphones.h"
#include "engine/wording.h"

namespace spssx {
namespace {

// Minimises |c - μ|² + width² |Δc - s|², where s is Δμ without its jumps between segments. At a join, s is
// the mean of the slopes on both sides. Movement inside a segment is kept, as no low-pass filter would keep
// it.
void smooth_joins(Table& trajectory, const std::vector<Index>& lengths, double width) {
  const Index frames = trajectory.rows, size = trajectory.cols;
  if (width == 0 || frames < 2) return;
  std::vector<bool> join(frames + 1);
  Index edge = 0;
  for (const Index length : lengths) join[edge += length] = true;
  // Row t is the step into frame t; rows 0 and `frames` lead out of the utterance and stay 0.
  Table within(frames + 1, size), band(2 * frames, size);
  for (Index t = 1; t < frames; ++t)
    for (Index d = 0; !join[t] && d < size; ++d) within[t][d] = trajectory[t][d] - trajectory[t - 1][d];
  const auto slope = [&](Index t, Index d) {
    return t > 0 && t < frames && join[t] ? (within[t - 1][d] + within[t + 1][d]) / 2 : within[t][d];
  };
  const double stiffness = width * width;
  for (Index t = 0; t < frames; ++t)
    for (Index d = 0; d < size; ++d) {
      band[2 * t][d] = 1 + stiffness * ((t > 0) + (t + 1 < frames)), band[2 * t + 1][d] = -stiffness;
      trajectory[t][d] -= stiffness * (slope(t + 1, d) - slope(t, d));
    }
  const Cube<double> factor(band[0], frames, 2, size);
  factorise(factor);
  solve(factor, trajectory.view());
}

class Polynomial : public Model {
 public:
  Polynomial(const Group& stored, Stream role)
      : Model(role), coefficients_(stored.array<float>("coefficients", {kAnySize, kAnySize, kAnySize})) {
    const Group options = stored / "options";
    const Index count = coefficients_.shape[0];
    terms_ = coefficients_.shape[1], size_ = coefficients_.shape[2];
    variances_ = stored.array<float>("variances", {count, size_}),
    lengths_ = stored.array<float>("lengths", {count});
    dynamic_ = stored.array<float>("dynamic_variances", {stream == Stream::kDuration ? 0 : 2 * size_});
    expect(size_ > 0 && terms_ > 0 && terms_ <= (stream == Stream::kDuration ? 1 : 11) &&
               variances_.all_positive() && lengths_.all_positive() && dynamic_.all_positive(),
           "a polynomial has an impossible order, variance or length");
    expect(stream != Stream::kVoicing || size_ == 1, "a polynomial does not fit voicing");
    smoothing_ = options.number("smoothing", 0, 100, 2);
    if (stream == Stream::kVoicing && !options.flag("inner_voicing", true)) smoothing_ = 0;
    if (options.choice("tying", {"tree", "k-means"}) == 0)
      expect(tree_.emplace(stored).count() == 1 && tree_->leaves() == count,
             "there is not one polynomial for each leaf");
    else
      load_triphones(stored, count);
    columns = stream == Stream::kDuration || stream == Stream::kVoicing ? size_ : 3 * size_;
    continuous = has_detail = true;
  }

  // The polynomial and its differences at the middle of each state.
  Gaussians states(const Contexts& contexts, Durations durations) const override {
    const auto models = models_of(contexts);
    Gaussians out{Table(models.rows * rows, columns), Table(models.rows * rows, columns)};
    for (Index i = 0; i < out.mean.rows; ++i) {
      const Index phone = i / rows, model = models[phone][0];
      std::copy_n(variances_.row(model), size_, out.variance[i]);
      std::copy_n(dynamic_.data, columns - size_, out.variance[i] + size_);
      if (stream == Stream::kDuration) {
        std::copy_n(coefficients_.row(model), size_, out.mean[i]);
        continue;
      }
      double middle = 0, total = 0;
      for (Index state = 0; state < rows; ++state) {
        const double frames =
            durations.cols ? double(durations[phone][state]) : lengths_[model] / double(rows);
        middle += state < i % rows ? frames : state == i % rows ? frames / 2 : 0, total += frames;
      }
      std::vector<double> times{middle - 1, middle, middle + 1};
      for (double& time : times) time = std::clamp(time / std::max(total, 1.0), 0.0, 1.0);
      Table design(3, terms_), basis(columns / size_, terms_);
      polynomial_design(times, design.view());
      for (Index w = 0; w < basis.rows; ++w)
        for (Index tap = 0; tap < 3; ++tap)
          for (Index k = 0; k < terms_; ++k) basis[w][k] += windows[w][tap] * design[tap][k];
      evaluate(basis, model, out.mean[i]);
    }
    return stream == Stream::kVoicing ? probabilities(std::move(out.mean), 1e-3) : out;
  }

  // Eq. 12, C = Z B, for segments end to end.
  Table generate(const Request& request) const override {
    const auto models = models_of(*request.contexts);
    const std::vector<Index> lengths = request.by_phone();
    Table out(request.frames(), size_);
    for (Index phone = 0, t = 0; phone < models.rows; t += lengths[phone++]) {
      Table design(lengths[phone], terms_);
      polynomial_design(design.view());
      evaluate(design, models[phone][0], out[t]);
    }
    smooth_joins(out, lengths, smoothing_);
    if (stream != Stream::kVoicing) return request.sharpen(std::move(out));
    for (double& share : out.values) share = std::clamp(share, 0.0, 1.0);
    return out;
  }

  std::string summary() const override {
    return grouped(coefficients_.shape[0]) +
           (stream == Stream::kDuration ? " Gaussians"
                                        : " polynomials of order " + std::to_string(terms_ - 1)) +
           ", tied by " + (tree_ ? "tree" : "k-means");
  }

 private:
  void load_triphones(const Group& stored, Index count) {
    phones_ = stored.texts("phones");
    keys_ = stored.array<std::int64_t>("keys", {kAnySize}),
    models_ = stored.array<std::int32_t>("models", {keys_.size});
    expect(keys_.size > 0 && keys_[0] == 0 && std::is_sorted(keys_.begin(), keys_.end()) &&
               std::all_of(models_.begin(), models_.end(), [=](Index m) { return m >= 0 && m < count; }),
           "the table of triphones is out of order");
  }

  TableOf<std::int64_t> models_of(const Contexts& contexts) const {
    if (tree_) return tree_->find(contexts.answers());
    const auto keys = triphone_keys(contexts.labels(), phones_);
    TableOf<std::int64_t> models(keys.rows, 1);
    for (Index i = 0; i < keys.rows; ++i)
      for (Index level = keys.cols - 1; level >= 0; --level) {
        const auto* place = std::lower_bound(keys_.begin(), keys_.end(), keys[i][level]);
        if (place != keys_.end() && *place == keys[i][level]) models[i][0] = models_[place - keys_.begin()];
      }
    return models;
  }

  void evaluate(const Table& design, Index model, double* out) const {
    const float* coefficients = coefficients_.row(model);
    for (Index t = 0; t < design.rows; ++t)
      for (Index k = 0; k < terms_; ++k)
        for (Index d = 0; d < size_; ++d) out[t * size_ + d] += design[t][k] * coefficients[k * size_ + d];
  }

  Tensor<float> coefficients_;  // B, (models, order + 1, dimensions); for duration, (models, 1, states)
  Tensor<float> variances_;
  // Only `states` needs these two: each model's mean length, and the variance of the corpus's deltas.
  Tensor<float> lengths_, dynamic_;
  Index terms_, size_;
  double smoothing_;
  std::optional<HardTrees> tree_;
  std::vector<std::string_view> phones_;
  Tensor<std::int64_t> keys_;  // sorted; the first is 0, which fits anything
  Tensor<std::int32_t> models_;
};

}  // namespace

std::unique_ptr<Model> load_polynomial(const Group& stored, Stream stream) {
  return std::make_unique<Polynomial>(stored, stream);
}

}  // namespace spssx
