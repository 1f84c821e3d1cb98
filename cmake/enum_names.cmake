# Writes enum_names.inc: the enumerants that formats.csv may name, sorted, from the APIs' headers.
function(write_enum_names)
  find_file(EPOXY_GL_HEADER epoxy/gl_generated.h HINTS ${epoxy_INCLUDE_DIRS} REQUIRED)
  find_file(DRM_FOURCC_HEADER libdrm/drm_fourcc.h REQUIRED)
  set(vulkan_header ${Vulkan_INCLUDE_DIR}/vulkan/vulkan_core.h)
  set_property(DIRECTORY APPEND PROPERTY CMAKE_CONFIGURE_DEPENDS ${EPOXY_GL_HEADER} ${DRM_FOURCC_HEADER} ${vulkan_header})

  file(STRINGS ${vulkan_header} vulkan REGEX "^ +VK_FORMAT_[A-Za-z0-9_]+ = [0-9]+,$")
  list(TRANSFORM vulkan REPLACE "^ +([A-Za-z0-9_]+) = ([0-9]+),$" "\\1 \\2")
  file(STRINGS ${EPOXY_GL_HEADER} gl REGEX "^#define GL_[A-Za-z0-9_]+ +0x[189][0-9A-Fa-f][0-9A-Fa-f][0-9A-Fa-f]$")
  list(TRANSFORM gl REPLACE "^#define ([A-Za-z0-9_]+) +" "\\1 ")

  file(STRINGS ${DRM_FOURCC_HEADER} drm REGEX "^#define DRM_FORMAT_[A-Z0-9_]+[ \t]+fourcc_code")
  string(REGEX MATCHALL "#define DRM_FORMAT_[A-Z0-9_]+" drm "${drm}")
  list(TRANSFORM drm REPLACE "#define (.+)" "\\1 \\1")

  set(entries ${vulkan} ${gl} ${drm})
  list(TRANSFORM entries TOUPPER)
  list(SORT entries)
  list(TRANSFORM entries REPLACE "^(.+) (.+)$" "{\"\\1\", \\2},\n")
  string(JOIN "" text ${entries})
  file(CONFIGURE OUTPUT ${GENERATED}/enum_names.inc CONTENT "${text}")
endfunction()

write_enum_names()
