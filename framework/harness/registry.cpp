#include "harness/registry.h"

namespace interop {

void CaseName::append(std::string_view word) {
  if (text.empty()) {
    text.reserve(64);
  } else {
    text += '/';
  }
  text += word;
}

void CaseName::append(const ImageSpec& spec) {
  append(*spec.format);
  append(spec.tiling);
}

void CaseName::append(Api value) {
  api = value;
  append(name_of(value));
}

void Registry::for_matrix(const std::function<void(const ImageSpec&, Api)>& visit) const {
  for (const Format& format : table_) {
    for (const Tiling tiling : kTilings) {
      for (const Api api : kGlApis) {
        if (format.plain() && format.support(api).texture.possible()) {
          visit({.format = &format, .tiling = tiling}, api);
        }
      }
    }
  }
}

}  // namespace interop
