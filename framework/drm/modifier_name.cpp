#include "drm/modifier_name.h"

#include <dlfcn.h>
#include <fmt/format.h>

#include <cstdlib>
#include <memory>

#include "base/dma_buf.h"

namespace interop::drm {
namespace {

// The machine's libdrm knows the modifiers of the machine's drivers, which our headers may not.
std::string ask_libdrm(const char* function, std::uint64_t modifier) {
  static void* const kLibrary = dlopen("libdrm.so.2", RTLD_LAZY);
  auto* ask = reinterpret_cast<char* (*)(std::uint64_t)>(
      kLibrary != nullptr ? dlsym(kLibrary, function) : nullptr);
  const std::unique_ptr<char, void (*)(void*)> text(ask != nullptr ? ask(modifier) : nullptr,
                                                    std::free);
  return text ? text.get() : "";
}

}  // namespace

std::string modifier_name(std::uint64_t modifier) {
  if (modifier == DmaBufLayout::kLinear || modifier == DmaBufLayout::kImplicit) {
    return modifier == DmaBufLayout::kLinear ? "LINEAR" : "INVALID (implicit)";
  }
  const std::string name = ask_libdrm("drmGetFormatModifierName", modifier);
  return name.empty()
             ? fmt::format("{:#x}", modifier)
             : fmt::format("{} {} ({:#x})", ask_libdrm("drmGetFormatModifierVendor", modifier),
                           name, modifier);
}

}  // namespace interop::drm
