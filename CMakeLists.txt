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
file(GLOB bindings CONFIGURE_DEPENDS cpp/*.cpp)
pybind11_add_module(_core ${bindings})
# Most of a binding file's cost is pybind11 itself, so they are compiled in batches, unless an editor wants each command.
if(NOT CMAKE_EXPORT_COMPILE_COMMANDS)
  set_target_properties(_core PROPERTIES UNITY_BUILD ON UNITY_BUILD_BATCH_SIZE 8)
endif()
target_link_libraries(_core PRIVATE wbs::core)
if(WBS_SANITIZE)
  # Checks of every pointer in pybind11's templates more than double the compile time. ASan still sees a bad access.
  target_compile_options(_core PRIVATE -fno-sanitize-address-use-after-scope --param=asan-instrumentation-with-call-threshold=0
    -fno-sanitize=null,alignment,object-size,pointer-overflow,nonnull-attribute,returns-nonnull-attribute)
endif()
if(NOT MSVC)
  target_compile_options(_core PRIVATE -Wall -Wextra $<$<BOOL:${WBS_WERROR}>:-Werror>)
endif()
install(TARGETS _core DESTINATION wbs)
