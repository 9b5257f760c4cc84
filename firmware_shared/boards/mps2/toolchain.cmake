# Debian's gcc-arm-none-eabi, for -DWBS_CPU=m4f or m0plus.
set(CMAKE_SYSTEM_NAME Generic)
set(CMAKE_CXX_COMPILER arm-none-eabi-g++)
set(CMAKE_TRY_COMPILE_TARGET_TYPE STATIC_LIBRARY)
set(CMAKE_TRY_COMPILE_PLATFORM_VARIABLES WBS_CPU)

if(WBS_CPU STREQUAL "m4f")
  set(CMAKE_CXX_FLAGS_INIT "-mcpu=cortex-m4 -mthumb -mfloat-abi=hard -mfpu=fpv4-sp-d16 -Wno-psabi")
elseif(WBS_CPU STREQUAL "m0plus")
  set(CMAKE_CXX_FLAGS_INIT "-mcpu=cortex-m0plus -mthumb -Wno-psabi")
else()
  message(FATAL_ERROR "WBS_CPU must be m4f or m0plus")
endif()
