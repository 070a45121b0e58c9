# The C library and the programs on it. They share the engine's objects with the Python extension.
include(CheckLinkerFlag)
include(CMakePackageConfigHelpers)
if(NOT DEFINED CMAKE_INSTALL_LIBDIR)
  set(CMAKE_INSTALL_LIBDIR lib CACHE STRING "Where libraries go, under the prefix")
endif()
include(GNUInstallDirs)

if(NOT CMAKE_BUILD_TYPE AND NOT CMAKE_CONFIGURATION_TYPES AND NOT SPSSX_SANITIZE
   AND CMAKE_SOURCE_DIR STREQUAL PROJECT_SOURCE_DIR)
  set(CMAKE_BUILD_TYPE Release CACHE STRING "The kind of build" FORCE)
endif()

if(APPLE)
  set(drop_unused LINKER:-dead_strip)
elseif(NOT MSVC)
  set(drop_unused LINKER:--gc-sections)
endif()

# The libraries ---------------------------------------------------------------------------------------------

add_library(spssx_shared SHARED src/cpp/capi/spssx.cpp)
target_link_libraries(spssx_shared PRIVATE engine)
target_link_options(spssx_shared PRIVATE ${drop_unused})
set_target_properties(spssx_shared PROPERTIES OUTPUT_NAME spssx EXPORT_NAME spssx VERSION ${PROJECT_VERSION}
                      SOVERSION 0 DEFINE_SYMBOL "")
if(WIN32)
  target_compile_definitions(spssx_shared PRIVATE SPSSX_EXPORTS)
  set_target_properties(spssx_shared PROPERTIES PREFIX "")
elseif(APPLE)
  target_link_options(spssx_shared PRIVATE "LINKER:-exported_symbol,_spssx_*")
else()
  # Hidden visibility alone would still export the standard library's templates.
  file(CONFIGURE OUTPUT exports.map CONTENT "{ global: spssx_*; local: *; };\n")
  target_link_options(spssx_shared PRIVATE LINKER:--version-script=${CMAKE_CURRENT_BINARY_DIR}/exports.map)
endif()

# What a C compiler does not link by itself.
set(runtime ${CMAKE_CXX_IMPLICIT_LINK_LIBRARIES})
list(REMOVE_ITEM runtime "" ${CMAKE_C_IMPLICIT_LINK_LIBRARIES})
list(APPEND runtime ${CMAKE_DL_LIBS} ${CMAKE_THREAD_LIBS_INIT})
list(REMOVE_DUPLICATES runtime)

add_library(capi STATIC src/cpp/capi/spssx.cpp)
target_link_libraries(capi PUBLIC engine)
add_library(spssx_static STATIC $<TARGET_OBJECTS:capi> $<TARGET_OBJECTS:engine> $<TARGET_OBJECTS:front_end>
            $<TARGET_OBJECTS:kernels>)
add_dependencies(spssx_static engine)
target_link_libraries(spssx_static INTERFACE ${runtime})
set_target_properties(spssx_static PROPERTIES EXPORT_NAME static LINKER_LANGUAGE CXX
                      OUTPUT_NAME spssx$<$<BOOL:${MSVC}>:_static>)

foreach(library capi spssx_shared spssx_static)
  target_include_directories(${library} PUBLIC $<BUILD_INTERFACE:${PROJECT_SOURCE_DIR}/include>
                             $<INSTALL_INTERFACE:${CMAKE_INSTALL_INCLUDEDIR}>)
endforeach()
add_library(spssx::spssx ALIAS spssx_shared)
add_library(spssx::static ALIAS spssx_static)

# The programs ----------------------------------------------------------------------------------------------

set(built_in ${PROJECT_SOURCE_DIR}/src/spssx/voice/builtin.spssx)
configure_file(${built_in} share/spssx/builtin.spssx COPYONLY)  # for the programs in the build folder

file(GLOB app_sources CONFIGURE_DEPENDS src/cpp/apps/*.cpp)
add_library(apps STATIC ${app_sources})
target_link_libraries(apps PUBLIC capi)
target_compile_options(apps PUBLIC $<$<NOT:$<CXX_COMPILER_ID:MSVC>>:-O1>)
if(SPSSX_PYTHON)
  set(places SPSSX_PYTHON_FOLDER="python${Python_VERSION_MAJOR}.${Python_VERSION_MINOR}")
  if(NOT SKBUILD)  # the package is then used from its source, away from its dependencies
    file(TO_CMAKE_PATH "${Python_SITEARCH}" packages)
    list(APPEND places SPSSX_PYTHON_PACKAGES="${packages}")
  endif()
  set_source_files_properties(src/cpp/apps/places.cpp PROPERTIES COMPILE_DEFINITIONS "${places}")
endif()

# With the C++ runtime inside, a program starts sooner and can be copied to another machine.
if(MINGW)
  set(whole -municode)
elseif(NOT MSVC AND NOT APPLE AND NOT SPSSX_SANITIZE)
  check_linker_flag(CXX "-static-libstdc++;-static-libgcc" SPSSX_HAS_STATIC_RUNTIME)
  if(SPSSX_HAS_STATIC_RUNTIME)
    set(whole -static-libstdc++ -static-libgcc)
  endif()
endif()

function(add_program name folder)
  file(GLOB sources CONFIGURE_DEPENDS src/cpp/apps/${folder}/*.cpp)
  add_executable(${name} ${sources})
  target_link_libraries(${name} PRIVATE apps)
  target_link_options(${name} PRIVATE ${drop_unused} ${whole})
endfunction()

file(GLOB reader_sources CONFIGURE_DEPENDS src/cpp/apps/reader/*.cpp)
add_library(reader STATIC EXCLUDE_FROM_ALL ${reader_sources})
target_link_libraries(reader PUBLIC apps)

# What NVDA's driver loads. It is built elsewhere than on Windows too, so that the driver's tests run there.
add_library(spssx-nvda MODULE src/cpp/apps/nvda/exports.cpp)
target_link_libraries(spssx-nvda PRIVATE reader)
target_link_options(spssx-nvda PRIVATE ${drop_unused} $<TARGET_PROPERTY:spssx_shared,LINK_OPTIONS>)
set_target_properties(spssx-nvda PROPERTIES PREFIX "" EXCLUDE_FROM_ALL $<BOOL:${MSVC}>)

add_program(spssx-say say)
if(MINGW)
  include(${CMAKE_CURRENT_LIST_DIR}/sapi.cmake)
elseif(UNIX)
  add_program(sd_spssx speechd)
  target_link_libraries(sd_spssx PRIVATE reader)
  set(module sd_spssx)
endif()

# Installing ------------------------------------------------------------------------------------------------

set(native COMPONENT native)
if(SPSSX_PYTHON)
  # A wheel takes only the programs. `cmake --install --component native` still gives the rest.
  list(APPEND native EXCLUDE_FROM_ALL)
  if(SKBUILD)
    install(TARGETS spssx-say DESTINATION ${SKBUILD_SCRIPTS_DIR})
  else()
    install(TARGETS spssx-say DESTINATION spssx/bin)
  endif()
  if(module)
    install(TARGETS ${module} DESTINATION spssx/bin)
  endif()
  if(SKBUILD_STATE STREQUAL editable)
    install(FILES ${built_in} DESTINATION spssx/voice)
  endif()
endif()

set(package ${CMAKE_INSTALL_LIBDIR}/cmake/spssx)
install(TARGETS spssx_shared spssx_static EXPORT spssx RUNTIME ${native} LIBRARY ${native} ARCHIVE ${native})
install(TARGETS spssx-say RUNTIME DESTINATION bin ${native})
if(module)
  install(TARGETS ${module} RUNTIME DESTINATION libexec/speech-dispatcher-modules ${native})
endif()
install(FILES include/spssx.h TYPE INCLUDE ${native})
install(FILES ${built_in} DESTINATION share/spssx ${native})
install(EXPORT spssx NAMESPACE spssx:: FILE spssx-config.cmake DESTINATION ${package} ${native})
write_basic_package_version_file(spssx-config-version.cmake COMPATIBILITY SameMajorVersion)
install(FILES ${CMAKE_CURRENT_BINARY_DIR}/spssx-config-version.cmake DESTINATION ${package} ${native})

# With both libraries in one folder, -lspssx always takes the shared one; so the static one has its own file.
file(RELATIVE_PATH to_headers ${CMAKE_INSTALL_FULL_LIBDIR} ${CMAKE_INSTALL_FULL_INCLUDEDIR})
list(TRANSFORM runtime PREPEND -l REGEX "^[^-/]")
list(JOIN runtime " " runtime)
function(install_pkg_config name libraries)
  configure_file(${CMAKE_CURRENT_FUNCTION_LIST_DIR}/spssx.pc.in ${name}.pc @ONLY)
  install(FILES ${CMAKE_CURRENT_BINARY_DIR}/${name}.pc DESTINATION ${CMAKE_INSTALL_LIBDIR}/pkgconfig ${native})
endfunction()
install_pkg_config(spssx "-L\${libdir} -lspssx")
install_pkg_config(spssx-static "\${libdir}/libspssx.a ${runtime}")
