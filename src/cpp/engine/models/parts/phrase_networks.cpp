#include "engine/models/parts/predictors.h"

namespace spssx {
namespace {

constexpr Index kBlocks = 4;  // between the first matrix and the last

// Matrix `index` of one network, whose last row is its bias.
void add_matrix(Stack& stack, const Group& stored, Index index, Index network, Index count) {
  const std::string number = std::to_string(index);
  const Index inputs = stack.outputs();
  const auto codes = stored.array<std::int8_t>("code" + number, {count, inputs + 1, kAnySize});
  const Index outputs = codes.shape[2];
  const auto scales = stored.array<float>("scale" + number, {count, 1, outputs});
  const std::vector<float> scale(scales.row(network), scales.row(network) + outputs);
  std::vector<float> bias = scale;
  for (Index k = 0; k < outputs; ++k) bias[k] *= codes.row(network)[inputs * outputs + k];
  stack.add_dense({codes.row(network), inputs, outputs}, codes.owner, scale, bias);
}

}  // namespace

PhraseNetworks::PhraseNetworks(const Group& stored, Index outputs)
    : questions_(stored.array<std::int32_t>("questions", {kAnySize})),
      mean_(stored.array<float>("mean", {outputs})),
      unit_(stored.array<float>("unit", {outputs})) {
  const auto first = stored.array<std::int8_t>("code0", {kAnySize, questions_.size + 1, kAnySize});
  const Index count = first.shape[0], width = first.shape[2];
  expect(count > 0 && width > 0, "a network's arrays do not fit together");
  for (Index network = 0; network < count; ++network) {
    Stack& stack = stacks_.emplace_back(questions_.size);
    add_matrix(stack, stored, 0, network, count);
    for (Index block = 0; block < kBlocks; ++block) {
      Stack inner(width);
      inner.add_rectifier();
      inner.add_neighbours(Index(1) << block);
      add_matrix(inner, stored, block + 1, network, count);
      stack.add_residual(std::move(inner));
    }
    stack.add_rectifier();
    add_matrix(stack, stored, kBlocks + 1, network, count);
    expect(stack.outputs() == outputs, "a network's arrays do not fit together");
  }
}

TableOf<float> PhraseNetworks::predict(Matrix<const Word> answers) const {
  expect_questions(questions_, answers);
  TableOf<float> inputs(answers.rows, questions_.size), out(answers.rows, mean_.size);
  for (Index phone = 0; phone < inputs.rows; ++phone)
    for (Index q = 0; q < inputs.cols; ++q) inputs[phone][q] = float(test_bit(answers[phone], questions_[q]));
  for (const Stack& stack : stacks_) {
    const TableOf<float> own = stack.run(inputs);
    for (std::size_t i = 0; i < out.values.size(); ++i) out.values[i] += own.values[i];
  }
  for (Index i = 0; i < out.rows; ++i)
    for (Index k = 0; k < out.cols; ++k) out[i][k] = mean_[k] + unit_[k] * (out[i][k] / float(count()));
  return out;
}

}  // namespace spssx
