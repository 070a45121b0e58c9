# The SAPI 5 engine, its programs and the NVDA add-on's manifest, for scripts/build_windows.sh.
file(GLOB sapi_sources CONFIGURE_DEPENDS src/cpp/apps/sapi/*.cpp)
add_library(spssx-sapi MODULE EXCLUDE_FROM_ALL ${sapi_sources} src/cpp/apps/sapi/exports.def)
target_link_libraries(spssx-sapi PRIVATE reader)
# COM looks for plain names, and a 32-bit compiler decorates them.
target_link_options(spssx-sapi PRIVATE ${drop_unused} LINKER:--enable-stdcall-fixup)
set_target_properties(spssx-sapi PROPERTIES PREFIX "")

add_program(spssx-espeak espeak)
add_program(spssx-register sapi/setup)
add_program(spssx-unregister sapi/setup)
target_compile_definitions(spssx-unregister PRIVATE SPSSX_UNREGISTER)
set_target_properties(spssx-register spssx-unregister PROPERTIES WIN32_EXECUTABLE ON)
set_target_properties(spssx-espeak spssx-register spssx-unregister PROPERTIES EXCLUDE_FROM_ALL ON)

configure_file(packaging/nvda/manifest.ini manifest.ini @ONLY)

add_executable(sapi_host EXCLUDE_FROM_ALL tests/windows/sapi_host.cpp)
target_include_directories(sapi_host PRIVATE src/cpp)
target_link_options(sapi_host PRIVATE -municode)
