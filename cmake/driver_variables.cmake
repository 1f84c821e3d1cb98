# Writes driver_variables.inc: the runner's list of the environment variables that choose a driver.
block()
  set(list_file ${CMAKE_SOURCE_DIR}/runner/base/driver_variables.txt)
  set_property(DIRECTORY APPEND PROPERTY CMAKE_CONFIGURE_DEPENDS ${list_file})
  file(STRINGS ${list_file} lines REGEX "^[!^]")
  list(JOIN lines "\",\n\"" text)
  file(CONFIGURE OUTPUT ${GENERATED}/driver_variables.inc CONTENT "\"${text}\",\n")
endblock()
