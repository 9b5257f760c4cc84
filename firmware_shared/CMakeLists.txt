cmake_minimum_required(VERSION 3.18)
project(wbs_core LANGUAGES CXX)

set(WBS_MAX_RATE_HZ 500 CACHE STRING "Highest sampling rate. It sizes buffers and never changes a result.")
option(WBS_WERROR "Treat compiler warnings as errors" OFF)

file(GLOB_RECURSE wbs_core_sources CONFIGURE_DEPENDS src/*.cpp)
add_library(wbs_core STATIC ${wbs_core_sources})
add_library(wbs::core ALIAS wbs_core)
target_include_directories(wbs_core PUBLIC include)
target_compile_features(wbs_core PUBLIC cxx_std_17)
target_compile_definitions(wbs_core PUBLIC WBS_MAX_RATE_HZ=${WBS_MAX_RATE_HZ})

if(MSVC)
  target_compile_options(wbs_core PUBLIC /fp:precise)
else()
  # Public, because the headers hold arithmetic too: a fused multiply-add would change the bits.
  target_compile_options(wbs_core PUBLIC -ffp-contract=off -fno-math-errno)
  target_compile_options(wbs_core PRIVATE -fno-exceptions -fno-rtti -ffunction-sections -fdata-sections
    -Wall -Wextra -Wshadow -Wconversion -Wdouble-promotion $<$<BOOL:${WBS_WERROR}>:-Werror>)
endif()
