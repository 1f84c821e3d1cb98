# One library is the Vulkan layer, the GLVND vendor and the OpenCL layer.
file(GLOB sources CONFIGURE_DEPENDS *.cpp)
if(NOT has_opencl)
  list(FILTER sources EXCLUDE REGEX "/cl_[a-z_]+\\.cpp$")
endif()
add_library(interop-emulated MODULE ${sources} ${CMAKE_SOURCE_DIR}/framework/base/fd.cpp)
set_source_files_properties(planted.cpp PROPERTIES COMPILE_DEFINITIONS INTEROP_HAS_OPENCL=$<BOOL:${has_opencl}>)
target_include_directories(interop-emulated PRIVATE ${CMAKE_SOURCE_DIR}/framework)
target_link_libraries(interop-emulated PRIVATE Vulkan::Headers fmt::fmt Threads::Threads ${CMAKE_DL_LIBS})
target_precompile_headers(interop-emulated PRIVATE <algorithm> <functional> <map> <fmt/format.h>)
# Its thread runs until the process ends, so it must stay loaded.
target_link_options(interop-emulated PRIVATE LINKER:-z,nodelete LINKER:--no-undefined)
set_target_properties(interop-emulated PROPERTIES CXX_VISIBILITY_PRESET hidden)

file(GENERATE OUTPUT layers/emulated.json CONTENT [[
{"file_format_version": "1.1.2",
 "layer": {"name": "VK_LAYER_INTEROP_emulated", "type": "GLOBAL", "api_version": "1.3.0",
           "library_path": "$<TARGET_FILE:interop-emulated>", "implementation_version": "1",
           "description": "Makes lavapipe behave like a GPU"}}
]])
file(GENERATE OUTPUT egl_vendor.json CONTENT [[
{"file_format_version": "1.0.0", "ICD": {"library_path": "$<TARGET_FILE:interop-emulated>"}}
]])
