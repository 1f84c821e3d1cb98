file(GLOB unit_sources CONFIGURE_DEPENDS unit/*.cpp)
add_executable(interop-unit-tests ${unit_sources})
target_link_libraries(interop-unit-tests PRIVATE interop-framework GTest::gtest_main)
target_compile_definitions(interop-unit-tests PRIVATE FORMATS_CSV="${CMAKE_SOURCE_DIR}/formats.csv"
                           RELEASED_FORMATS_CSV="${CMAKE_CURRENT_SOURCE_DIR}/unit/released_formats.csv")
target_precompile_headers(interop-unit-tests PRIVATE ../framework/vulkan/api.h <gtest/gtest.h> <fmt/format.h>)

add_subdirectory(emulated)
add_subdirectory(dma_buf_faults)
add_library(interop-late-wait MODULE late_wait/late_wait.cpp)
target_link_libraries(interop-late-wait PRIVATE PkgConfig::epoxy)
if(TARGET interop-nogpu)
  add_subdirectory(nogpu)
endif()

# These break the emulated stack's rules, and so run only there.
file(GLOB rule_sources CONFIGURE_DEPENDS rules/*.cpp)
if(NOT has_opencl)
  list(FILTER rule_sources EXCLUDE REGEX "/cl_[a-z_]+\\.cpp$")
endif()
add_executable(interop-rule-tests ${rule_sources})
target_link_libraries(interop-rule-tests PRIVATE interop-framework GTest::gtest_main)
target_precompile_headers(interop-rule-tests REUSE_FROM interop-framework)

add_executable(interop-measure ${CMAKE_SOURCE_DIR}/tools/benchmarks/measure.cpp)
target_link_libraries(interop-measure PRIVATE interop-framework)
target_precompile_headers(interop-measure REUSE_FROM interop-framework)
