// One soft tree a state, each giving the maximum-entropy Gaussian of Eq. 14 (Khorram, Sameti and King, 2015).
#include "engine/models/parts/soft_state.h"
#include "engine/wording.h"

namespace spssx {
namespace {

class SoftTrees : public Model {
 public:
  SoftTrees(const Group& stored, Stream role) : Model(role) {
    for (Index state = 0; state < rows; ++state)
      columns = parts_.emplace_back(stored.numbered("state", state), state ? columns : kAnySize).columns();
    continuous = stream == Stream::kPitch && (stored / "options").flag("contour", false);
  }

  Gaussians states(const Contexts& contexts, Durations) const override {
    Gaussians out{Table(contexts.size() * rows, columns), Table(contexts.size() * rows, columns)};
    for (Index state = 0; state < rows; ++state) {
      const Table mean = parts_[state].mean(contexts), variance = parts_[state].variance(contexts);
      for (Index phone = 0; phone < mean.rows; ++phone) {
        std::copy_n(mean[phone], columns, out.mean[phone * rows + state]);
        std::copy_n(variance[phone], columns, out.variance[phone * rows + state]);
      }
    }
    return out;
  }

  std::string summary() const override {
    Index leaves = 0, soft = 0, splits = 0;
    for (const SoftState& part : parts_)
      leaves += part.tree().leaves(), soft += part.tree().soft_splits(), splits += part.tree().splits();
    return grouped(leaves) + " leaves; " + grouped(soft) + " of " + grouped(splits) + " splits are soft";
  }

 private:
  std::vector<SoftState> parts_;
};

}  // namespace

std::unique_ptr<Model> load_soft_tree(const Group& stored, Stream stream) {
  return std::make_unique<SoftTrees>(stored, stream);
}

}  // namespace spssx
