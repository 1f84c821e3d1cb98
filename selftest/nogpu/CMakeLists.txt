add_library(interop-fake-shim SHARED fake_shim.cpp)
target_link_libraries(interop-fake-shim PRIVATE ${CMAKE_DL_LIBS})

file(GLOB sources CONFIGURE_DEPENDS *_test.cpp)
add_executable(interop-nogpu-tests ${sources})
# Linked in this order, they hide libc as they would if preloaded.
target_link_options(interop-nogpu-tests PRIVATE LINKER:--no-as-needed)
target_link_libraries(interop-nogpu-tests PRIVATE interop-nogpu interop-fake-shim GTest::gtest_main)
set_target_properties(interop-nogpu-tests PROPERTIES UNITY_BUILD ON UNITY_BUILD_BATCH_SIZE 0)
