// Every kernel test runs on the scalar and on the vector path.
#pragma once

#include <gtest/gtest.h>

#include "simd/dispatch.h"

#define SPSSX_TEST(suite, name)         \
  static void suite##_##name##_body();  \
  TEST(suite, name) {                   \
    for (bool vector : {false, true}) { \
      spssx::set_vector_path(vector);   \
      suite##_##name##_body();          \
    }                                   \
  }                                     \
  static void suite##_##name##_body()
