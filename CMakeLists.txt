cmake_minimum_required(VERSION 3.18)
project(wbs LANGUAGES CXX)

option(WBS_SANITIZE "Build with AddressSanitizer and UndefinedBehaviorSanitizer" OFF)

set(WBS_MAX_RATE_HZ 4000 CACHE STRING "")
set(CMAKE_POSITION_INDEPENDENT_CODE ON)
set(CMAKE_CXX_VISIBILITY_PRESET hidden)
set(CMAKE_CXX_STANDARD 17)
set(CMAKE_CXX_EXTENSIONS OFF)
# The bindings gain nothing from pybind11's default link-time optimization, which doubles the build time.
set(CMAKE_INTERPROCEDURAL_OPTIMIZATION OFF)

if(WBS_SANITIZE)
  set(sanitizers -fsanitize=address,undefined,float-cast-overflow -fno-sanitize-recover=all)
  # The assertions catch an index that leaves a std::array but stays inside its object, which ASan misses.
  add_compile_options(${sanitizers} -fno-sanitize=vptr -Og -D_GLIBCXX_ASSERTIONS)
  add_link_options(${sanitizers})
endif()

add_subdirectory(firmware_shared)
if(WBS_SANITIZE)
  # The bindings cost compile time, so they stay at -Og. The core costs run time.
  target_compile_options(wbs_core PRIVATE -O2)
endif()

find_package(Python 3.11 REQUIRED COMPONENTS Interpreter Development.Module)
find_package(pybind11 CONFIG REQUIRED)
find_package(Threads REQUIRED)

# The bindings are compiled once, for any processor.
file(GLOB binding_sources CONFIGURE_DEPENDS cpp/*.cpp)
add_library(bindings OBJECT ${binding_sources})
# Most of a binding file's cost is pybind11 itself, so they are compiled in batches, unless an editor wants each command.
if(NOT CMAKE_EXPORT_COMPILE_COMMANDS)
  set_target_properties(bindings PROPERTIES UNITY_BUILD ON UNITY_BUILD_BATCH_SIZE 3)
endif()
target_link_libraries(bindings PRIVATE wbs::core pybind11::module)
if(WBS_SANITIZE)
  # Checks of every pointer in pybind11's templates more than double the compile time. ASan still sees a bad access.
  target_compile_options(bindings PRIVATE -fno-sanitize-address-use-after-scope --param=asan-instrumentation-with-call-threshold=0
    -fno-sanitize=null,alignment,object-size,pointer-overflow,nonnull-attribute,returns-nonnull-attribute)
endif()
if(MSVC)
  target_link_libraries(bindings PRIVATE pybind11::windows_extras)
else()
  target_compile_options(bindings PRIVATE -Wall -Wextra $<$<BOOL:${WBS_WERROR}>:-Werror>)
endif()

# A build for development also gets, for each path, the program that the tests compare with the emulated Cortex-M.
if(NOT WBS_SANITIZE AND NOT MSVC AND (NOT SKBUILD OR SKBUILD_STATE STREQUAL "editable"))
  file(GLOB driver_sources CONFIGURE_DEPENDS firmware_shared/boards/runner/*.cpp)
  add_library(drivers OBJECT ${driver_sources} firmware_shared/boards/host/machine.cpp)
  target_link_libraries(drivers PRIVATE wbs::core)
  target_compile_options(drivers PRIVATE -fno-exceptions -fno-rtti)
endif()

# A path is an extension module of its own, so that no inline function compiled for AVX can stand in for the
# baseline's. Its SOURCES are compiled with its FLAGS, and the linker takes the rest of the core from the archive.
function(add_path name)
  cmake_parse_arguments(PARSE_ARGV 1 path "" "" "SOURCES;FLAGS")
  add_library(${name}_objects OBJECT ${path_SOURCES})
  target_link_libraries(${name}_objects PRIVATE wbs::core)
  target_compile_options(${name}_objects PRIVATE $<TARGET_PROPERTY:wbs_core,COMPILE_OPTIONS> ${path_FLAGS})
  # Of two copies of an inline function the linker keeps the first, so the path's objects go ahead of the bindings.
  pybind11_add_module(_${name} cpp/entry/entry.cpp $<TARGET_OBJECTS:${name}_objects> $<TARGET_OBJECTS:bindings>)
  target_compile_definitions(_${name} PRIVATE WBS_ENTRY=PyInit__${name})
  target_link_libraries(_${name} PRIVATE wbs::core Threads::Threads)
  install(TARGETS _${name} DESTINATION wbs/_core)
  if(TARGET drivers)
    add_executable(runner-${name} $<TARGET_OBJECTS:${name}_objects> $<TARGET_OBJECTS:drivers>)
    target_link_libraries(runner-${name} PRIVATE wbs::core)
    install(TARGETS runner-${name} DESTINATION wbs/_core)
  endif()
endfunction()

file(GLOB kernels CONFIGURE_DEPENDS cpp/kernels/*.cpp)
if(NOT MSVC)
  # Lets GCC work out both sides of a branch in vector lanes. It changes no result.
  set_source_files_properties(${kernels} PROPERTIES COMPILE_OPTIONS -fno-trapping-math)
endif()
add_path(baseline SOURCES ${kernels})

# Windows is left out since GCC does not align its stack for AVX there.
include(CheckCXXSymbolExists)
check_cxx_symbol_exists(__x86_64__ "" WBS_IS_X86_64)
if(WBS_IS_X86_64 AND CMAKE_CXX_COMPILER_ID MATCHES "GNU|Clang" AND NOT WIN32 AND NOT WBS_SANITIZE)
  # What works on every sample of a fast signal. The rest would gain little for its compile time.
  file(GLOB hot CONFIGURE_DEPENDS firmware_shared/src/dsp/*.cpp firmware_shared/src/ecg/*.cpp firmware_shared/src/ppg/*.cpp)
  # usable_paths in cpp/module.cpp must ask for every extension that these flags allow.
  add_path(avx2 SOURCES ${kernels} ${hot} FLAGS -mavx2)
  # The core's sums have eight lanes, and 512-bit instructions lower the clock of some processors.
  add_path(avx512 SOURCES ${kernels} ${hot} FLAGS -mavx512f -mavx512vl -mavx512bw -mavx512dq -mprefer-vector-width=256)
  target_compile_definitions(bindings PRIVATE WBS_X86_PATHS)
endif()
