// Run-time choice between AVX2 or NEON code and code for the baseline processor.
#pragma once

namespace spssx {

bool vector_path();
// Whether AVX-512's dot products of bytes are used too.
bool byte_dot_path();
// Neither has any effect on a processor that lacks the instructions.
void set_vector_path(bool enabled);
void set_byte_dot_path(bool enabled);

#if defined(__x86_64__) || defined(__i386__) || (defined(_M_X64) && !defined(_M_ARM64EC))
#define SPSSX_IS_X86 1
#endif

// GCC and Clang, clang-cl included, compile one function for other instructions than the rest of its file.
// Microsoft's compiler cannot, but takes any intrinsic anywhere; so only kernels written in intrinsics have
// a vector path there.
#if defined(SPSSX_IS_X86) && (defined(__GNUC__) || defined(__clang__))
#define SPSSX_HAS_AVX2_PATH 1
#define SPSSX_TARGET(instructions) __attribute__((target(instructions)))
template <class Body>
__attribute__((target("avx2,fma,bmi,popcnt"), flatten)) auto run_with_avx2(Body& body) {
  return body();
}
#else
#define SPSSX_TARGET(instructions)
#endif

// Compiles `body`, with all it calls in this translation unit, once for each path; runs the chosen one.
template <class Body>
auto vectorised(Body body) {
#ifdef SPSSX_HAS_AVX2_PATH
  if (vector_path()) return run_with_avx2(body);
#endif
  return body();
}

}  // namespace spssx
