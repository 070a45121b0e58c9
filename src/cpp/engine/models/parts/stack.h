// The one executor of networks: layers that run in turn over the rows of an utterance. A row is a phone, a
// state or a frame. fitting/_networks/_layers.py trains the same layers.
//
// Whatever does not fit throws std::invalid_argument as it is added, so that running cannot fail.
#pragma once

#include <functional>

#include "engine/file/group.h"

namespace spssx {

class Stack {
 public:
  using Rows = TableOf<float>;

  explicit Stack(Index inputs);
  // The layers `layer0/`, `layer1/` and so on of a voice file, whose dense ones round their inputs to 7 bits.
  Stack(const Group& stored, Index inputs);

  // y = x W + bias in single precision, where W is `codes` × a scale for each column. Nothing is copied, so
  // `owner` keeps the codes alive.
  void add_dense(Matrix<const std::int8_t> codes, std::shared_ptr<const void> owner, std::vector<float> scale,
                 std::vector<float> bias);
  void add_rectifier();
  // Each row, then the row `distance` before it, then the row as far after it. Beyond an end they are 0.
  void add_neighbours(Index distance);
  // Adds what `inner` gives to what it was given.
  void add_residual(Stack inner);
  // What `inner` gives, and then the first `kept` of the columns that it was given.
  void add_beside(Stack inner, Index kept);

  Index outputs() const { return outputs_; }
  Index reach() const { return reach_; }  // how many rows on either side a row's result depends on
  Index weights() const { return weights_; }

  Rows run(const Rows& rows) const;

 private:
  // Writes `out`, which has the rows of `in` and the step's own width.
  using Apply = std::function<void(Matrix<const float> in, Matrix<float> out)>;
  struct Step {
    Apply apply;
    Index outputs, reach;
  };

  void add(Apply apply, Index outputs, Index reach = 0);
  void add_stored(const Group& layer);
  void run(Matrix<const float> in, Matrix<float> out) const;

  std::vector<Step> steps_;
  Index inputs_, outputs_, reach_ = 0, weights_ = 0;
};

}  // namespace spssx
