#include "engine/models/parts/predictors.h"

namespace spssx {

TreeSum::TreeSum(const Group& stored, Index outputs)
    : records_(stored.array<std::uint8_t>("records", {kAnySize})),
      roots_(stored.array<std::int64_t>("roots", {kAnySize})),
      centre_(stored.array<float>("centre", {outputs})),
      unit_(stored.array<float>("unit", {outputs})),
      head_bytes_(stored.whole("head_bytes", 4, 7)),
      question_bits_(stored.whole("question_bits", 0, 24)),
      trees_(stored.whole("trees", roots_.size, 1 << 20)),
      splits_(stored.whole("splits", 0, records_.size)) {}

TableOf<float> TreeSum::predict(Matrix<const Word> answers) const {
  TableOf<float> out(answers.rows, outputs());
  sum_forest({records_.span(), roots_.span(), outputs(), head_bytes_, question_bits_}, answers, out.view());
  for (Index i = 0; i < out.rows; ++i)
    for (Index k = 0; k < out.cols; ++k) out[i][k] = centre_[k] + unit_[k] * out[i][k];
  return out;
}

}  // namespace spssx
