# A GLVND vendor that passes everything on to Mesa, but for one planted fault.
add_library(interop-dma-buf-faults MODULE vendor.cpp faults.cpp image_faults.cpp)
target_link_libraries(interop-dma-buf-faults PRIVATE ${CMAKE_DL_LIBS})
set_target_properties(interop-dma-buf-faults PROPERTIES CXX_VISIBILITY_PRESET hidden)

file(GENERATE OUTPUT egl_vendor.json CONTENT [[
{"file_format_version": "1.0.0", "ICD": {"library_path": "$<TARGET_FILE:interop-dma-buf-faults>"}}
]])
