# One library is both the Vulkan layer and the GLVND vendor. tools/stack finds it by the manifests.
file(GLOB sources CONFIGURE_DEPENDS *.cpp)
add_library(interop-emulated MODULE ${sources} ${CMAKE_SOURCE_DIR}/framework/base/fd.cpp)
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
