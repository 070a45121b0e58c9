# What every target needs on Windows.
if(NOT WIN32)
  return()
endif()

# In a unity build, the min and max macros of one file's windows.h would break the files after it.
add_compile_definitions(NOMINMAX=1 WIN32_LEAN_AND_MEAN _CRT_SECURE_NO_WARNINGS _CRT_NONSTDC_NO_WARNINGS)

if(MSVC)
  add_compile_options(/bigobj)
elseif(MINGW)
  # Windows has no libstdc++, and a library that a screen reader loads may need nothing beside it.
  add_link_options(-static)
  if(CMAKE_CXX_COMPILER_ID STREQUAL GNU)
    # GCC spills AVX registers with aligned moves, to a stack that Windows does not align so far.
    add_compile_options(-Wa,-muse-unaligned-vector-move)
  endif()
  if(CMAKE_SIZEOF_VOID_P EQUAL 4)
    # SSE rounds as the 64-bit build does, and a 32-bit host aligns its stack to only four bytes.
    add_compile_options(-msse2 -mfpmath=sse -mstackrealign)
  endif()
endif()
