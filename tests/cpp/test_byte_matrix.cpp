#include <algorithm>
#include <cmath>
#include <random>
#include <vector>

#include "network/byte_matrix.h"
#include "paths.h"

namespace spssx {
namespace {

struct DenseCase {
  DenseCase(Index rows_, Index inputs_, Index outputs_) : rows(rows_), inputs(inputs_), outputs(outputs_) {
    std::mt19937 random(unsigned(rows + 100 * inputs + 10'000 * outputs));
    std::uniform_real_distribution<float> uniform(-1, 1);
    for (Index i = 0; i < inputs * outputs; ++i) codes.push_back(std::int8_t(int(random() % 255) - 127));
    for (Index i = 0; i < rows * inputs; ++i) x.push_back(3 * uniform(random) + 1);
    for (Index i = 0; i < outputs; ++i) {
      scale.push_back(0.01f + 0.005f * uniform(random));
      bias.push_back(uniform(random));
    }
  }

  std::vector<float> product(Index first_row = 0) const {
    const Index count = rows - first_row;
    std::vector<float> y(count * outputs, NAN);
    const ByteMatrix matrix({codes.data(), inputs, outputs}, scale.data(), bias.data());
    matrix.multiply({x.data() + first_row * inputs, count, inputs}, {y.data(), count, outputs});
    return y;
  }

  Index rows, inputs, outputs;
  std::vector<std::int8_t> codes;
  std::vector<float> x, scale, bias;
};

SPSSX_TEST(ByteMatrix, IsTheExactProductButForTheRoundingOfItsInputs) {
  for (const Index rows : {0, 1, 5, 13})
    for (const Index inputs : {1, 3, 4, 67})
      for (const Index outputs : {1, 32, 75}) {
        const DenseCase given(rows, inputs, outputs);
        const std::vector<float> y = given.product();
        for (Index row = 0; row < rows; ++row) {
          const float* x = given.x.data() + row * inputs;
          const auto [least, greatest] = std::minmax_element(x, x + inputs);
          const double half_step = (*greatest - *least) / 127 / 2;
          for (Index output = 0; output < outputs; ++output) {
            double exact = given.bias[output], bound = 1e-4;
            for (Index i = 0; i < inputs; ++i) {
              const double weight = double(given.codes[i * outputs + output]) * given.scale[output];
              exact += x[i] * weight;
              bound += half_step * std::abs(weight);
            }
            EXPECT_NEAR(y[row * outputs + output], exact, bound);
          }
        }
      }
}

TEST(ByteMatrix, EveryPathGivesTheSameBits) {
  DenseCase given(29, 131, 75);
  // The largest sums that a pair of products can reach.
  std::fill_n(given.codes.begin(), 8 * given.outputs, std::int8_t(-128));
  std::fill_n(given.x.begin(), 8, 100.0f);
  set_vector_path(false);
  const std::vector<float> portable = given.product();
  set_vector_path(true);
  for (const bool byte_dots : {false, true}) {
    set_byte_dot_path(byte_dots);
    EXPECT_EQ(given.product(), portable);
  }
}

SPSSX_TEST(ByteMatrix, ARowDoesNotDependOnTheOthers) {
  const DenseCase given(29, 67, 40);
  const std::vector<float> whole = given.product();
  EXPECT_EQ(given.product(11), std::vector<float>(whole.begin() + 11 * given.outputs, whole.end()));
}

}  // namespace
}  // namespace spssx
