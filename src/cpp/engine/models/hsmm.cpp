// The baseline: a Gaussian in each leaf of a hard tree, one tree a state (Zen and others, 2007).
#include "engine/models/parts/hard_trees.h"

namespace spssx {
namespace {

class Hsmm : public Model {
 public:
  Hsmm(const Group& stored, Stream role) : Model(role), clustered_(stored) {
    rows = clustered_.trees.count(), columns = clustered_.columns();
  }

  Gaussians states(const Contexts& contexts, Durations) const override {
    return clustered_.look_up(contexts);
  }
  std::string summary() const override { return clustered_.summary(); }

 private:
  Clustered clustered_;
};

}  // namespace

std::unique_ptr<Model> load_hsmm(const Group& stored, Stream stream) {
  return std::make_unique<Hsmm>(stored, stream);
}

}  // namespace spssx
