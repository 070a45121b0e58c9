cmake_minimum_required(VERSION 3.20...4.0)
project(spssx VERSION 0.1.0 LANGUAGES C CXX)

option(SPSSX_PYTHON "Build the Python extension modules" ON)
option(SPSSX_TESTS "Build the C++ tests (needs GoogleTest)" OFF)
option(SPSSX_BENCHMARKS "Build the C++ benchmarks (needs Google Benchmark)" OFF)
option(SPSSX_FUZZERS "Build the fuzzers (see tests/fuzz/run.sh)" OFF)
option(SPSSX_WERROR "Treat compiler warnings as errors" OFF)
set(SPSSX_SANITIZE "" CACHE STRING "Sanitizers, as -fsanitize takes them")

set(CMAKE_CXX_STANDARD 17)
set(CMAKE_CXX_STANDARD_REQUIRED ON)
set(CMAKE_CXX_EXTENSIONS OFF)
set(CMAKE_CXX_VISIBILITY_PRESET hidden)
set(CMAKE_POSITION_INDEPENDENT_CODE ON)

if(SPSSX_SANITIZE)
  add_compile_options(-fsanitize=${SPSSX_SANITIZE} -fno-sanitize-recover=all -fno-omit-frame-pointer)
  add_link_options(-fsanitize=${SPSSX_SANITIZE})
endif()

include(cmake/windows.cmake)

file(GLOB kernel_sources CONFIGURE_DEPENDS
     src/cpp/*.cpp src/cpp/simd/*.cpp src/cpp/band/*.cpp src/cpp/align/*.cpp src/cpp/tree/*.cpp src/cpp/vocoder/*.cpp
     src/cpp/network/*.cpp)
add_library(kernels STATIC ${kernel_sources})
target_include_directories(kernels PUBLIC src/cpp)
if(MSVC)
  target_compile_options(kernels PUBLIC /W3 /utf-8 $<$<BOOL:${SPSSX_WERROR}>:/WX>)
  if(CMAKE_CXX_COMPILER_ID STREQUAL Clang)
    target_compile_options(kernels PUBLIC /clang:-fopenmp-simd /clang:-fno-math-errno /clang:-fno-trapping-math
                           /clang:-ffp-contract=off)
  endif()
else()
  # These let loops vectorise while NaN and infinity keep their meaning.
  target_compile_options(kernels PUBLIC -fopenmp-simd -fno-math-errno -fno-trapping-math -ffp-contract=fast
                         -ffunction-sections -Wall -Wextra -Wno-psabi $<$<BOOL:${SPSSX_WERROR}>:-Werror>)
  # A network's layers must round alike with and without fused multiply-adds: see network/layers.h.
  file(GLOB network_sources CONFIGURE_DEPENDS src/cpp/network/*.cpp)
  set_source_files_properties(${network_sources} PROPERTIES COMPILE_OPTIONS -ffp-contract=off)
endif()

if(SPSSX_SANITIZE)
  target_compile_options(kernels PRIVATE -O1)  # or their two paths would be one
endif()

# Reading text is a small share of the time, and a large share of the code.
file(GLOB_RECURSE text_sources CONFIGURE_DEPENDS src/cpp/engine/text/*.cpp)
add_library(front_end OBJECT ${text_sources})
target_link_libraries(front_end PUBLIC kernels)
target_compile_options(front_end PRIVATE $<$<AND:$<CONFIG:Release>,$<NOT:$<CXX_COMPILER_ID:MSVC>>>:-O1>)
include(cmake/text_tables.cmake)

file(GLOB_RECURSE engine_sources CONFIGURE_DEPENDS src/cpp/engine/*.cpp)
list(REMOVE_ITEM engine_sources ${text_sources})
add_library(engine STATIC ${engine_sources} $<TARGET_OBJECTS:front_end>)
target_compile_definitions(engine PUBLIC SPSSX_VERSION="${PROJECT_VERSION}")
find_package(Threads REQUIRED)
target_link_libraries(engine PUBLIC kernels Threads::Threads ${CMAKE_DL_LIBS})

# With CMAKE_UNITY_BUILD, each folder compiles as one file, so its private names must differ.
set_target_properties(kernels front_end engine PROPERTIES UNITY_BUILD_MODE GROUP)
if(CMAKE_UNITY_BUILD AND CMAKE_CXX_COMPILER_ID STREQUAL GNU)
  target_compile_options(kernels PUBLIC -Wno-subobject-linkage)  # it takes the joined sources for headers
endif()
foreach(source ${kernel_sources} ${text_sources} ${engine_sources})
  cmake_path(GET source PARENT_PATH folder)
  cmake_path(GET folder FILENAME folder)
  set_source_files_properties(${source} PROPERTIES UNITY_GROUP ${folder})
endforeach()

if(SPSSX_PYTHON)
  find_package(Python REQUIRED COMPONENTS Interpreter Development.Module)
  find_package(pybind11 CONFIG REQUIRED)

  file(GLOB binding_sources CONFIGURE_DEPENDS src/cpp/bindings/*.cpp)
  pybind11_add_module(_core NO_EXTRAS ${binding_sources})
  target_link_libraries(_core PRIVATE engine)
  # The bindings only check shapes; optimising them less halves the build time.
  target_compile_options(_core PRIVATE $<$<NOT:$<CXX_COMPILER_ID:MSVC>>:-O1>)
  install(TARGETS _core DESTINATION spssx)

  set(answers ${CMAKE_SOURCE_DIR}/src/spssx/voice/_answers.pyx)
  add_custom_command(OUTPUT _answers.cpp DEPENDS ${answers} VERBATIM
                     COMMAND Python::Interpreter -m cython --cplus -3 ${answers} -o _answers.cpp)
  python_add_library(_answers MODULE WITH_SOABI ${CMAKE_BINARY_DIR}/_answers.cpp)
  target_link_libraries(_answers PRIVATE engine)
  install(TARGETS _answers DESTINATION spssx/voice)
endif()

include(cmake/native.cmake)

if(SPSSX_TESTS)
  find_package(GTest REQUIRED)
  file(GLOB test_sources CONFIGURE_DEPENDS tests/cpp/*.cpp)
  add_executable(kernel_tests ${test_sources})
  target_link_libraries(kernel_tests PRIVATE capi GTest::gtest_main)
  file(GLOB recordings tests/fixtures/*.npz)
  foreach(recording ${recordings})
    cmake_path(GET recording STEM name)
    file(ARCHIVE_EXTRACT INPUT ${recording} DESTINATION ${PROJECT_BINARY_DIR}/recorded/${name})
  endforeach()
  set_source_files_properties(tests/cpp/capi_speech.cpp PROPERTIES COMPILE_DEFINITIONS
                              "SPSSX_SOURCE=\"${PROJECT_SOURCE_DIR}\";SPSSX_BUILD=\"${PROJECT_BINARY_DIR}\"")
endif()

if(SPSSX_BENCHMARKS)
  find_package(benchmark REQUIRED)
  file(GLOB benchmark_sources CONFIGURE_DEPENDS bench/cpp/*.cpp)
  add_executable(kernel_benchmarks ${benchmark_sources})
  target_link_libraries(kernel_benchmarks PRIVATE kernels benchmark::benchmark_main)
  set_target_properties(kernel_benchmarks PROPERTIES UNITY_BUILD OFF)
endif()

if(SPSSX_FUZZERS)
  file(GLOB fuzzer_sources CONFIGURE_DEPENDS tests/fuzz/*.cpp)
  foreach(source ${fuzzer_sources})
    get_filename_component(fuzzer ${source} NAME_WE)
    add_executable(${fuzzer} ${source})
    target_compile_definitions(${fuzzer} PRIVATE SPSSX_FIXTURES="${PROJECT_SOURCE_DIR}/tests/fixtures/")
    target_link_libraries(${fuzzer} PRIVATE capi -fsanitize=fuzzer)
  endforeach()
endif()
