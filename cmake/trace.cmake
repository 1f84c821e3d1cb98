# The library behind --trace. Its wrappers are generated from Khronos's registries, if those are installed.
function(add_trace_library)
  file(GLOB sources CONFIGURE_DEPENDS framework/trace/*.cpp)
  # The registries are text, so the host's serve a cross build too. Only glad's package has egl.xml.
  set(glad /usr/lib/python3/dist-packages/glad/files)
  find_file(GL_XML gl.xml PATHS ${glad} /usr/share/khronos-api NO_CMAKE_FIND_ROOT_PATH)
  find_file(EGL_XML egl.xml PATHS ${glad} NO_CMAKE_FIND_ROOT_PATH)
  find_file(VK_XML vk.xml HINTS ${Vulkan_INCLUDE_DIR}/../share/vulkan/registry NO_CMAKE_FIND_ROOT_PATH)
  find_program(HOST_PYTHON python3 NO_CMAKE_FIND_ROOT_PATH)

  if(INTEROP_TRACE AND GL_XML AND EGL_XML AND VK_XML AND HOST_PYTHON)
    set(wrappers ${GENERATED}/trace_wrappers.cpp)
    set(vulkan_header ${Vulkan_INCLUDE_DIR}/vulkan/vulkan_core.h)
    cmake_path(GET EPOXY_GL_HEADER PARENT_PATH epoxy_headers)
    set(inputs ${GL_XML} ${EGL_XML} ${VK_XML} ${vulkan_header} ${EPOXY_GL_HEADER})
    if(has_opencl)
      set(opencl --cl-headers ${OPENCL_HEADERS}/CL)
      list(APPEND inputs ${OPENCL_HEADERS}/CL/cl.h ${OPENCL_HEADERS}/CL/cl_ext.h)
    endif()
    file(GLOB generator CONFIGURE_DEPENDS tools/trace/*.py)
    file(GLOB callers CONFIGURE_DEPENDS framework/*/*.cpp framework/*/*.h tests/*.cpp tests/*.h)
    add_custom_command(
      OUTPUT ${wrappers}
      COMMAND ${HOST_PYTHON} -B ${CMAKE_SOURCE_DIR}/tools/trace/generate.py --output ${wrappers}
              --vk-xml ${VK_XML} --vulkan-header ${vulkan_header} --gl-xml ${GL_XML} --egl-xml ${EGL_XML}
              --epoxy-headers ${epoxy_headers} ${opencl} ${callers}
      DEPENDS ${generator} ${inputs} ${callers}
      VERBATIM)
    # Optimising or instrumenting them would take several times as long, for little gain.
    set_source_files_properties(${wrappers} PROPERTIES COMPILE_OPTIONS "-O0;-g0;-fno-sanitize=undefined"
                                                       SKIP_UNITY_BUILD_INCLUSION ON)
    list(FILTER sources EXCLUDE REGEX "/no_commands\\.cpp$")
    list(APPEND sources ${wrappers})
  else()
    message(STATUS "Building without --trace")
  endif()

  add_library(interop-trace STATIC ${sources})
  target_include_directories(interop-trace PUBLIC framework)
  target_link_libraries(interop-trace PRIVATE fmt::fmt Vulkan::Headers PkgConfig::epoxy Threads::Threads)
endfunction()

add_trace_library()
