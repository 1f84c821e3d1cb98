# Each tests/TOPIC.cpp defines interop::TOPIC::add_cases(). Writes the function that calls them all.
file(GLOB case_sources CONFIGURE_DEPENDS tests/*.cpp)

block()
  foreach(source IN LISTS case_sources)
    cmake_path(GET source STEM topic)
    string(APPEND declarations "namespace ${topic} { void add_cases(Registry& registry); }\n")
    string(APPEND calls "  registry.add_topic(\"${topic}\", ${topic}::add_cases);\n")
  endforeach()
  file(CONFIGURE OUTPUT ${GENERATED}/all_cases.cpp CONTENT [[
#include "harness/registry.h"
namespace interop {
${declarations}
void add_all_cases(Registry& registry) {
${calls}}
}
]])
endblock()
