# Compiles shaders/vulkan/ to SPIR-V, and embeds that and the text of the other shaders.
#
# A line "// variants: A=0,1 B=0,1" compiles a shader once for each combination of those macros;
# the results are named shader.comp.0.0, shader.comp.0.1 and so on.
function(embed_shaders)
  set(root ${CMAKE_SOURCE_DIR}/shaders)
  file(GLOB includes CONFIGURE_DEPENDS ${root}/*.glsl ${root}/vulkan/*.glsl)
  file(GLOB stages CONFIGURE_DEPENDS RELATIVE ${root}
       ${root}/vulkan/*.vert ${root}/vulkan/*.frag ${root}/vulkan/*.comp)
  file(GLOB names CONFIGURE_DEPENDS RELATIVE ${root} ${root}/*.glsl ${root}/gl/* ${root}/cl/*)
  list(TRANSFORM names PREPEND ${root}/ OUTPUT_VARIABLE files)
  file(MAKE_DIRECTORY ${GENERATED}/vulkan)

  foreach(shader IN LISTS stages)
    set_property(DIRECTORY APPEND PROPERTY CMAKE_CONFIGURE_DEPENDS ${root}/${shader})
    file(STRINGS ${root}/${shader} line REGEX "^// variants:")
    string(REGEX MATCHALL "[A-Z_]+=[0-9,]+" axes "${line}")
    set(variants ${shader})  # each grows into "shader -DA=0 -DB=1"
    foreach(axis IN LISTS axes)
      string(REGEX MATCHALL "[A-Z_]+|[0-9]+" values ${axis})
      list(POP_FRONT values macro)
      set(grown)
      foreach(value IN LISTS values)
        list(TRANSFORM variants APPEND " -D${macro}=${value}" OUTPUT_VARIABLE with_value)
        list(APPEND grown ${with_value})
      endforeach()
      set(variants ${grown})
    endforeach()

    foreach(variant IN LISTS variants)
      string(REGEX REPLACE " -D[A-Z_]+=" "." name "${variant}")
      string(REGEX MATCHALL "-D[^ ]+" defines "${variant}")
      add_custom_command(
        OUTPUT ${GENERATED}/${name}
        COMMAND Vulkan::glslangValidator --quiet -V ${defines} -o ${GENERATED}/${name} ${root}/${shader}
        DEPENDS ${root}/${shader} ${includes})
      list(APPEND names ${name})
      list(APPEND files ${GENERATED}/${name})
    endforeach()
  endforeach()

  add_custom_command(
    OUTPUT ${GENERATED}/embedded.cpp
    COMMAND ${CMAKE_COMMAND} "-DNAMES=${names}" "-DFILES=${files}" -DOUTPUT=${GENERATED}/embedded.cpp
            -P ${CMAKE_SOURCE_DIR}/cmake/embed.cmake
    DEPENDS ${files} ${CMAKE_SOURCE_DIR}/cmake/embed.cmake
    VERBATIM)
endfunction()

embed_shaders()
