#include "sequences/operation.h"

#include <algorithm>

#include "base/text.h"

namespace interop::sequences {

bool exists_in(std::string_view needs, Api api) {
  return std::ranges::any_of(split(needs, '|'), [&](std::string_view alternative) {
    return api == Api::gl ? !alternative.starts_with("ES") && !alternative.starts_with("OES_")
                          : !alternative.starts_with("GL") && !alternative.starts_with("ARB_");
  });
}

std::span<const Operation> operations() {
  static const std::vector<Operation> kTable = [] {
    std::vector<Operation> table;
    add_gl_image_operations(table);
    add_gl_buffer_operations(table);
    add_vulkan_operations(table);
    add_object_operations(table);
    add_twin_operations(table);
    std::ranges::sort(table, {}, &Operation::name);
    return table;
  }();
  return kTable;
}

const Operation* find_operation(std::string_view name) {
  const auto found = std::ranges::find(operations(), name, &Operation::name);
  return found == operations().end() ? nullptr : &*found;
}

}  // namespace interop::sequences
