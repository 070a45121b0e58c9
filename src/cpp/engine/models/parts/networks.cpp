#include <algorithm>

#include "engine/models/parts/predictors.h"
#include "simd/codes.h"
#include "simd/dispatch.h"

namespace spssx {
namespace {

constexpr Index kLayers = 4;         // between the first matrix and the last
constexpr Index kRowsInShort = 256;  // so many codes add up in 16 bits

}  // namespace

Networks::Networks(const Group& stored, Index outputs)
    : questions_(stored.array<std::int32_t>("questions", {kAnySize})),
      mean_(stored.array<float>("mean", {outputs})),
      unit_(stored.array<float>("unit", {outputs})),
      codes_{stored.array<std::int8_t>("code0", {kAnySize, questions_.size + 1, kAnySize})} {
  const Index width = codes_[0].shape[2];
  expect(count() > 0 && width > 0, "a network's arrays do not fit together");
  for (Index i = 0; i <= kLayers + 1; ++i) {
    const Index rows = (i <= kLayers ? 3 : 1) * width + 1, columns = i <= kLayers ? width : outputs;
    if (i > 0)
      codes_.push_back(stored.array<std::int8_t>("code" + std::to_string(i), {count(), rows, columns}));
    scales_.push_back(stored.array<float>("scale" + std::to_string(i), {count(), 1, columns}));
  }
}

// Most answers are no, so only the rows of the others are added.
TableOf<float> Networks::first_layer(Index network, const Rows& yes) const {
  const Index width = codes_[0].shape[2];
  const Matrix<const std::int8_t> codes(codes_[0].row(network), questions_.size + 1, width);
  const float* scales = scales_[0].row(network);
  TableOf<float> hidden(Index(yes.size()), width);
  std::vector<std::int16_t> sums(width);
  vectorised([&] {
    for (Index phone = 0; phone < hidden.rows; ++phone)
      for (Index first = 0, count = Index(yes[phone].size()); first < count; first += kRowsInShort) {
        std::int16_t* sum = sums.data();
        std::fill_n(sum, width, 0);
        for (Index i = first; i < std::min(first + kRowsInShort, count); ++i)
          each_lane(width,
                    [=, row = codes[yes[phone][i]]](Index k) { sum[k] = std::int16_t(sum[k] + row[k]); });
        each_lane(width, [=, out = hidden[phone]](Index k) { out[k] += sum[k] * scales[k]; });
      }
  });
  return hidden;
}

TableOf<float> Networks::layer(Index network, Index index, const TableOf<float>& hidden) const {
  const Matrix<const std::int8_t> codes(codes_[index].row(network), codes_[index].shape[1],
                                        codes_[index].shape[2]);
  const Index reach = Index(1) << (index - 1), shifts[]{0, -reach, reach}, width = hidden.cols;
  const float* scales = scales_[index].row(network);
  TableOf<float> out(hidden.rows, codes.cols), sums(kLanes, padded(codes.cols));
  std::vector<Lanes<float>> given(codes.rows);
  in_lanes([&](int l) { given.back()[l] = 1; });
  vectorised([&] {
    for (Index first = 0; first < out.rows; first += kLanes) {
      for (Index part = 0; part < (index <= kLayers ? 3 : 1); ++part)
        for (Index l = 0; l < kLanes; ++l) {
          const Index phone = first + l + shifts[part];
          const bool inside = phone >= 0 && phone < hidden.rows;
          for (Index k = 0; k < width; ++k)
            given[part * width + k][l] = inside ? larger(hidden[phone][k], 0) : 0;
        }
      multiply_codes(given.data(), codes, sums.view());
      for (Index l = 0; l < kLanes && first + l < out.rows; ++l)
        for (Index k = 0; k < out.cols; ++k) out[first + l][k] = sums[l][k] * scales[k];
    }
  });
  return out;
}

TableOf<float> Networks::predict(Matrix<const Word> answers) const {
  expect_questions(questions_, answers);
  std::vector<Index> row_of(answers.cols * kWordBits, -1);
  for (Index q = 0; q < questions_.size; ++q) row_of[questions_[q]] = q;
  Rows yes(answers.rows, {questions_.size});
  for (Index phone = 0; phone < answers.rows; ++phone)
    for (Index w = 0; w < answers.cols; ++w)
      for (Word left = answers[phone][w]; left; left &= left - 1)
        if (const Index row = row_of[w * kWordBits + lowest_bit(left)]; row >= 0) yes[phone].push_back(row);
  TableOf<float> out(answers.rows, mean_.size);
  const auto add = [](TableOf<float>& to, const TableOf<float>& more) {
    for (std::size_t i = 0; i < to.values.size(); ++i) to.values[i] += more.values[i];
  };
  for (Index network = 0; network < count(); ++network) {
    TableOf<float> hidden = first_layer(network, yes);
    for (Index index = 1; index <= kLayers; ++index) add(hidden, layer(network, index, hidden));
    add(out, layer(network, kLayers + 1, hidden));
  }
  for (Index i = 0; i < out.rows; ++i)
    for (Index k = 0; k < out.cols; ++k) out[i][k] = mean_[k] + unit_[k] * (out[i][k] / float(count()));
  return out;
}

}  // namespace spssx
