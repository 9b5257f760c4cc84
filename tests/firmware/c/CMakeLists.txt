# The example and the tests' C programs, over one build of the core.
cmake_minimum_required(VERSION 3.18)
project(c_tests LANGUAGES C)

set(CMAKE_C_STANDARD 99)
set(CMAKE_C_EXTENSIONS OFF)
set(WBS_WERROR ON CACHE BOOL "")
string(APPEND CMAKE_C_FLAGS " -pedantic-errors -Wall -Wextra -Wshadow -Wconversion -Wstrict-prototypes -Werror")

add_subdirectory(../../../firmware_shared/examples examples)
# Parsing these would take half of the build.
target_precompile_headers(wbs_core PRIVATE <algorithm> <array> <cmath> <cstring> <limits> <optional>)

file(GLOB programs *.c)
foreach(source IN LISTS programs)
  get_filename_component(name ${source} NAME_WE)
  add_executable(${name} ${source})
  target_link_libraries(${name} PRIVATE wbs::c)
endforeach()
