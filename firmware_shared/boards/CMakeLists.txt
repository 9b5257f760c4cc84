# Programs for the emulated machines (with mps2/toolchain.cmake), or for the host to compare them with.
cmake_minimum_required(VERSION 3.18)
project(wbs_boards LANGUAGES CXX)

set(CMAKE_CXX_STANDARD 17)
set(CMAKE_CXX_EXTENSIONS OFF)
add_compile_options(-fno-exceptions -fno-rtti -ffunction-sections -fdata-sections
  -Wall -Wextra -Wpedantic -Wshadow -Wconversion -Wdouble-promotion $<$<BOOL:${WBS_WERROR}>:-Werror>)

if(CMAKE_CROSSCOMPILING)
  add_compile_options(-Os)
endif()
# The wrist unit fits its flash only with link-time optimization. The objects also hold plain code, for quicker links.
if(WBS_CPU STREQUAL "m4f")
  add_compile_options(-flto -ffat-lto-objects)
  add_link_options($<IF:$<BOOL:$<TARGET_PROPERTY:WBS_LTO>>,-flto,-fno-lto> -flto-partition=one
    -Os -ffp-contract=off -fno-math-errno)
endif()

add_subdirectory(.. core)
# Parsing these would take half of the build.
target_precompile_headers(wbs_core PRIVATE <algorithm> <array> <cmath> <cstring> <limits> <optional>)

if(CMAKE_CROSSCOMPILING)
  add_library(machine OBJECT mps2/startup.cpp mps2/semihosting.cpp)
  set(script ${CMAKE_CURRENT_SOURCE_DIR}/mps2/mps2.ld)
  target_link_options(machine INTERFACE -T${script} -nostartfiles --specs=nano.specs -Wl,--gc-sections)
  set_target_properties(machine PROPERTIES INTERFACE_LINK_DEPENDS ${script})
  set(CMAKE_EXECUTABLE_SUFFIX_CXX .elf)
else()
  add_library(machine OBJECT host/machine.cpp)
endif()

add_executable(runner runner/main.cpp)
target_link_libraries(runner PRIVATE wbs::core machine)
target_precompile_headers(runner REUSE_FROM wbs_core)

if(CMAKE_CROSSCOMPILING)
  add_library(bench OBJECT images/main.cpp images/replay.cpp images/uart.cpp)
  target_link_libraries(bench PUBLIC wbs::core)
  target_precompile_headers(bench REUSE_FROM wbs_core)
  foreach(class Ring Patch Wrist Cuff)
    string(TOLOWER ${class} kind)
    add_executable(${kind} images/device.cpp)
    target_link_libraries(${kind} PRIVATE bench machine)
    target_precompile_headers(${kind} REUSE_FROM wbs_core)
    target_compile_definitions(${kind} PRIVATE
      WBS_DEVICE=${class} WBS_DEVICE_HEADER="wbs/device/${kind}.hpp")
  endforeach()
  # The simulated board's work is counted with the device's, so it should be quick.
  set_source_files_properties(images/main.cpp PROPERTIES COMPILE_OPTIONS -O2 SKIP_PRECOMPILE_HEADERS ON)
  set_target_properties(wrist PROPERTIES WBS_LTO ON)
endif()
