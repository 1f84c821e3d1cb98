# A script: writes OUTPUT, which defines interop::embedded() for FILES under their NAMES.
foreach(name file IN ZIP_LISTS NAMES FILES)
  file(READ ${file} hex HEX)
  string(REGEX REPLACE "(..)" "\\\\x\\1" bytes "${hex}")
  string(APPEND lookups
         "  if (name == \"${name}\") {\n"
         "    alignas(4) static constexpr char kBytes[] = \"${bytes}\";\n"
         "    return {kBytes, sizeof kBytes - 1};\n"
         "  }\n")
endforeach()
file(WRITE ${OUTPUT}
     "#include \"base/embedded.h\"\n#include <stdexcept>\n#include <string>\n"
     "std::string_view interop::embedded(std::string_view name) {\n${lookups}"
     "  throw std::out_of_range(\"no shader is named \" + std::string(name));\n}\n")
