# A script: writes Piglit profiles with one test for each group of PROGRAM.
execute_process(COMMAND ${PROGRAM} --gtest_list_tests OUTPUT_VARIABLE listing RESULT_VARIABLE status)
if(NOT status EQUAL 0)
  # A cross build, or a mistake in formats.csv, which the runner will explain.
  message(WARNING "cannot list the groups, so the Piglit profiles are not written")
  return()
endif()
string(REGEX MATCHALL "[a-z_0-9]+\\.\n" groups "${listing}")
list(TRANSFORM groups REPLACE "\\.\n" "")
list(LENGTH groups count)

function(write_profile folder command)
  set(xml "<?xml version='1.0' encoding='utf-8'?>\n<PiglitTestList count=\"${count}\" name=\"interop\">\n")
  foreach(group IN LISTS groups)
    string(APPEND xml "<Test type=\"gl\" name=\"interop@${group}\">"
                      "<option name=\"command\" value=\"[${command}, '${group}']\"/></Test>\n")
  endforeach()
  file(WRITE ${folder}/piglit.xml "${xml}</PiglitTestList>\n")
  file(ARCHIVE_CREATE OUTPUT ${folder}/piglit.xml.gz PATHS ${folder}/piglit.xml FORMAT raw COMPRESSION GZip)
  file(REMOVE ${folder}/piglit.xml)
endfunction()

write_profile(${FOLDER} "'${PROGRAM}'")
write_profile(${FOLDER}/installed "'/usr/bin/env', 'interop-tests'")
