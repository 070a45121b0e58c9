// A weighted average of other models' Gaussians. It serves a blend that was trained, the learners of a
// forest, and speaker interpolation (Yoshimura and others, 1997).
//
// μ = Σ a_k μ_k and σ² = Σ a_k σ²_k, so that a voice mixed with itself stays the same. A member that gives
// means alone has no part in the variances.
#pragma once

#include "engine/models/model.h"

namespace spssx {

class Blend : public Model {
 public:
  struct Member {
    std::unique_ptr<const Model> model;
    double share = 1;                            // against all the members before it; the first has 1
    std::unique_ptr<const Questions> questions;  // its own, unless they are the voice's
    bool needs_utterance = false;  // it has no part in `states`, whose rows need not be an utterance
  };

  explicit Blend(Stream role) : Model(role) {}

  void add(Member member);

  Gaussians states(const Contexts& contexts, Durations durations) const override;
  Table generate(const Request& request) const override;
  std::string summary() const override;

 protected:
  // Completes the averaged Gaussians.
  virtual Gaussians finished(Gaussians averaged) const { return averaged; }

  std::vector<Member> members_;

 private:
  Gaussians average(const Contexts& contexts, Durations durations, bool of_utterance) const;
  double weight_of(std::size_t member) const;
};

}  // namespace spssx
