# The tables that the text front end is built with. Any Python 3.9 of the building machine can write them.
if(Python_EXECUTABLE AND NOT CMAKE_CROSSCOMPILING)
  set(SPSSX_BUILD_PYTHON ${Python_EXECUTABLE})
else()
  find_program(SPSSX_BUILD_PYTHON NAMES python3 python py REQUIRED NO_CMAKE_FIND_ROOT_PATH)
endif()

set(text_tables ${CMAKE_CURRENT_BINARY_DIR}/text_tables)
file(MAKE_DIRECTORY ${text_tables})
add_custom_command(OUTPUT ${text_tables}/unicode_tables.inc DEPENDS ${CMAKE_CURRENT_LIST_DIR}/unicode_tables.py VERBATIM
                   COMMAND ${SPSSX_BUILD_PYTHON} ${CMAKE_CURRENT_LIST_DIR}/unicode_tables.py
                           ${text_tables}/unicode_tables.inc)
set(languages ${PROJECT_SOURCE_DIR}/src/cpp/engine/text/languages)
file(GLOB_RECURSE language_files CONFIGURE_DEPENDS ${languages}/*.txt)
add_custom_command(OUTPUT ${text_tables}/language_files.inc VERBATIM
                   DEPENDS ${CMAKE_CURRENT_LIST_DIR}/language_files.py ${language_files}
                   COMMAND ${SPSSX_BUILD_PYTHON} ${CMAKE_CURRENT_LIST_DIR}/language_files.py
                           ${text_tables}/language_files.inc ${languages})
target_sources(front_end PRIVATE ${text_tables}/unicode_tables.inc ${text_tables}/language_files.inc)
target_include_directories(front_end PRIVATE ${text_tables})
