cmake_minimum_required(VERSION 3.25)
project(interop-suite VERSION 0.1.0 LANGUAGES CXX)

option(INTEROP_SELFTEST "Build the tests of the suite itself" OFF)
option(INTEROP_OPENCL "Build the OpenCL cases if the headers are installed" ON)
option(INTEROP_GBM "Build the GBM cases if the header is installed" ON)
option(INTEROP_TRACE "Build --trace if Khronos's registries are installed" ON)
option(INTEROP_SANITIZE "Build with AddressSanitizer and UBSan" OFF)
option(INTEROP_WERROR "Treat compiler warnings as errors" OFF)
# Vulkan-Hpp takes most of a file's time, even precompiled.
option(CMAKE_UNITY_BUILD "Compile several files as one unit" ON)
set(CMAKE_UNITY_BUILD_BATCH_SIZE 12 CACHE STRING "The number of files in a unit")

set(CMAKE_CXX_STANDARD 20)
set(CMAKE_CXX_STANDARD_REQUIRED ON)
set(CMAKE_CXX_EXTENSIONS OFF)
set(CMAKE_EXPORT_COMPILE_COMMANDS ON)
if(NOT CMAKE_BUILD_TYPE)
  # Line tables for gdb, at a fraction of the build time of -O2 -g.
  add_compile_options(-O1 -g1)
endif()
add_compile_options(-Wall -Wextra -Wno-missing-field-initializers
                    $<$<BOOL:${INTEROP_WERROR}>:-Werror>)
# An installed program names no folder of the machine that built it.
add_compile_options(-fmacro-prefix-map=${CMAKE_SOURCE_DIR}/=)
if(CMAKE_SIZEOF_VOID_P EQUAL 4)
  # Else fstat() and readdir() fail on large inode numbers, and GCC notes an ABI change of 2017 in every file.
  add_compile_options(-D_FILE_OFFSET_BITS=64 -Wno-psabi)
endif()
if(INTEROP_SANITIZE)
  add_compile_options(-O0 -fsanitize=address,undefined -fno-sanitize-recover=all -D_GLIBCXX_ASSERTIONS)
  # Static, so that the binary also runs on the stacks that have another compiler's libraries.
  add_link_options(-fsanitize=address,undefined -static-libasan -static-libubsan)
endif()

find_package(PkgConfig REQUIRED)
find_package(Threads REQUIRED)
find_package(GTest REQUIRED)
find_package(fmt REQUIRED)
find_package(PNG REQUIRED)
find_package(nlohmann_json REQUIRED)
find_package(Vulkan REQUIRED COMPONENTS glslangValidator)
pkg_check_modules(epoxy REQUIRED IMPORTED_TARGET epoxy)

# The loader is opened at run time, so only the headers are needed.
find_path(OPENCL_HEADERS CL/cl_layer.h)
if(INTEROP_OPENCL AND OPENCL_HEADERS)
  set(has_opencl 1)
else()
  set(has_opencl 0)
  message(STATUS "Building without OpenCL: its cases will skip")
endif()

# So is GBM.
find_path(GBM_HEADER gbm.h)
if(INTEROP_GBM AND GBM_HEADER)
  set(has_gbm 1)
else()
  set(has_gbm 0)
  message(STATUS "Building without GBM: its cases will skip")
endif()

set(GENERATED ${CMAKE_BINARY_DIR}/generated)
include(cmake/enum_names.cmake)
include(cmake/driver_variables.cmake)
include(cmake/shaders.cmake)
include(cmake/cases.cmake)
include(cmake/trace.cmake)

# Texels, tables and comparison: no API, and the hot loops.
file(GLOB format_sources CONFIGURE_DEPENDS framework/base/*.cpp framework/format/*.cpp)
add_library(interop-format STATIC ${format_sources} ${GENERATED}/embedded.cpp)
target_include_directories(interop-format PUBLIC framework PRIVATE ${GENERATED})
target_link_libraries(interop-format PUBLIC fmt::fmt)
if(NOT INTEROP_SANITIZE)
  target_compile_options(interop-format PRIVATE $<$<NOT:$<CONFIG:Debug>>:-O2>)
endif()
target_precompile_headers(interop-format PRIVATE <algorithm> <cmath> <map> <vector> <fmt/format.h>)

file(GLOB framework_sources CONFIGURE_DEPENDS
     framework/vulkan/*.cpp framework/gl/*.cpp framework/interop/*.cpp framework/scenes/*.cpp
     framework/checks/*.cpp framework/sequences/*.cpp framework/harness/*.cpp framework/cl/*.cpp
     framework/drm/*.cpp framework/twins/*.cpp)
if(NOT has_opencl)
  list(FILTER framework_sources EXCLUDE REGEX "/(cl/|cl_)[a-z_]+\\.cpp$")
endif()
list(FILTER framework_sources EXCLUDE REGEX "/main\\.cpp$")
add_library(interop-framework STATIC ${framework_sources})
target_compile_definitions(interop-framework PUBLIC INTEROP_HAS_OPENCL=${has_opencl} INTEROP_HAS_GBM=${has_gbm})
target_link_libraries(interop-framework PUBLIC interop-format interop-trace Vulkan::Headers PkgConfig::epoxy
                      GTest::gtest PNG::PNG nlohmann_json::nlohmann_json Threads::Threads ${CMAKE_DL_LIBS})
target_precompile_headers(interop-framework PRIVATE framework/vulkan/api.h framework/gl/api.h
                          <deque> <filesystem> <functional> <map> <set> <fmt/format.h>)

add_executable(interop-tests framework/harness/main.cpp ${case_sources} ${GENERATED}/all_cases.cpp)
target_link_libraries(interop-tests PRIVATE interop-framework)
target_precompile_headers(interop-tests REUSE_FROM interop-framework)
file(CREATE_LINK ${CMAKE_SOURCE_DIR}/formats.csv ${CMAKE_BINARY_DIR}/formats.csv SYMBOLIC)

# Piglit's profiles hold absolute paths, so the installed one finds the program through PATH.
add_custom_command(
  TARGET interop-tests POST_BUILD
  COMMAND ${CMAKE_COMMAND} -DPROGRAM=$<TARGET_FILE:interop-tests> -DFOLDER=${CMAKE_BINARY_DIR}
          -DCROSS=${CMAKE_CROSSCOMPILING} -P ${CMAKE_SOURCE_DIR}/cmake/piglit_profile.cmake)

add_subdirectory(nogpu)
include(cmake/install.cmake)

if(INTEROP_SELFTEST)
  add_subdirectory(selftest)
endif()
