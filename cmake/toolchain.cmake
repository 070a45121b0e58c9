# For Debian's cross compilers: cmake --toolchain cmake/toolchain.cmake -DSPSSX_TARGET=x86_64-w64-mingw32,
# or i686-w64-mingw32, or aarch64-linux-gnu.
list(APPEND CMAKE_TRY_COMPILE_PLATFORM_VARIABLES SPSSX_TARGET)
string(REGEX REPLACE "-.*" "" CMAKE_SYSTEM_PROCESSOR "${SPSSX_TARGET}")
if(SPSSX_TARGET MATCHES mingw)
  set(CMAKE_SYSTEM_NAME Windows)
  set(threads -posix)  # the other flavour has no std::mutex
  set(CMAKE_RC_COMPILER ${SPSSX_TARGET}-windres)
else()
  set(CMAKE_SYSTEM_NAME Linux)
endif()
set(CMAKE_C_COMPILER ${SPSSX_TARGET}-gcc${threads})
set(CMAKE_CXX_COMPILER ${SPSSX_TARGET}-g++${threads})
