#include <vector>

#include "align/time_warp.h"
#include "paths.h"

using namespace spssx;
using Path = std::vector<std::int64_t>;

static Path warp(const std::vector<float>& natural, const std::vector<float>& generated, Index reach) {
  Path path(natural.size());
  warp_time({natural.data(), Index(natural.size()), 1}, {generated.data(), Index(generated.size()), 1}, reach,
            path);
  return path;
}

SPSSX_TEST(TimeWarp, HoldsAndSkipsFrames) {
  EXPECT_EQ(warp({1, 1, 2, 4, 5}, {0, 1, 2, 3, 4, 5, 6}, 3), (Path{1, 1, 2, 4, 5}));
}

SPSSX_TEST(TimeWarp, StaysWithinReach) {
  EXPECT_EQ(warp({0, 0, 0, 0, 0}, {0, 1, 2}, 0), (Path{0, 1, 2, 2, 2}));
  EXPECT_EQ(warp({0, 0, 0, 0}, {0, 1, 2, 3}, 1), (Path{0, 0, 1, 2}));
}

SPSSX_TEST(TimeWarp, TakesNoFramesAndOne) {
  EXPECT_EQ(warp({}, {1}, 2), Path{});
  EXPECT_EQ(warp({3}, {1}, 2), Path{0});
}
