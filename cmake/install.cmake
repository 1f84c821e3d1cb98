# A relocatable tree: the programs find share/interop-suite from where they lie.
install(TARGETS interop-tests DESTINATION bin)
install(PROGRAMS packaging/interop-suite DESTINATION bin)
install(FILES formats.csv ${CMAKE_BINARY_DIR}/installed/piglit.xml.gz DESTINATION share/interop-suite)
install(DIRECTORY runner expectations DESTINATION share/interop-suite PATTERN __pycache__ EXCLUDE)
if(TARGET interop-nogpu)
  install(TARGETS interop-nogpu DESTINATION lib/interop-suite)
endif()
install(FILES README.md LICENSE DESTINATION share/doc/interop-suite)
install(DIRECTORY docs DESTINATION share/doc/interop-suite)

set(CPACK_GENERATOR DEB)
set(CPACK_PACKAGE_CONTACT "The interop-suite authors")
set(CPACK_PACKAGE_DESCRIPTION_SUMMARY
    "Conformance tests for sharing memory and synchronisation with Vulkan")
set(CPACK_STRIP_FILES ON)
set(CPACK_DEBIAN_FILE_NAME DEB-DEFAULT)
set(CPACK_DEBIAN_PACKAGE_SHLIBDEPS ON)
# These are loaded at run time, so no tool finds them.
set(CPACK_DEBIAN_PACKAGE_DEPENDS "python3 (>= 3.9), libvulkan1, libegl1, libgles2, libopengl0")
set(CPACK_DEBIAN_PACKAGE_SUGGESTS "vulkan-validationlayers, ocl-icd-libopencl1, libgbm1")
if(CMAKE_CROSSCOMPILING)
  set(CPACK_PROJECT_CONFIG_FILE ${CMAKE_CURRENT_LIST_DIR}/cross_package.cmake)
  if(CMAKE_SYSROOT)
    set(CPACK_DEBIAN_PACKAGE_SHLIBDEPS_PRIVATE_DIRS ${CMAKE_SYSROOT}/lib/${CMAKE_LIBRARY_ARCHITECTURE}
        ${CMAKE_SYSROOT}/usr/lib/${CMAKE_LIBRARY_ARCHITECTURE} ${CMAKE_SYSROOT}/lib)
  endif()
endif()
include(CPack)
