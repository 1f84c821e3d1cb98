#include "harness/libraries.h"

#include <fmt/ranges.h>
#include <link.h>

#include <filesystem>
#include <span>

namespace interop {
namespace {

std::string build_id_of(const dl_phdr_info& library) {
  for (const ElfW(Phdr) & segment : std::span(library.dlpi_phdr, library.dlpi_phnum)) {
    const std::size_t unit = segment.p_align == 8 ? 8 : 4;
    const auto padded = [unit](std::size_t size) { return (size + unit - 1) / unit * unit; };
    // NOLINTNEXTLINE(performance-no-int-to-ptr): the loader gives addresses as numbers
    const auto* notes = reinterpret_cast<const unsigned char*>(library.dlpi_addr + segment.p_vaddr);
    for (std::size_t at = 0;
         segment.p_type == PT_NOTE && at + sizeof(ElfW(Nhdr)) <= segment.p_memsz;) {
      const auto* note = reinterpret_cast<const ElfW(Nhdr)*>(notes + at);
      at = padded(at + sizeof *note + note->n_namesz);
      if (note->n_type == NT_GNU_BUILD_ID) {
        return fmt::format("{:02x}", fmt::join(std::span(notes + at, note->n_descsz), ""));
      }
      at = padded(at + note->n_descsz);
    }
  }
  return {};
}

}  // namespace

std::vector<Library> loaded_libraries() {
  std::vector<Library> libraries;
  dl_iterate_phdr(
      [](dl_phdr_info* library, std::size_t /*size*/, void* found) {
        std::error_code is_no_file;  // the program itself, and the kernel's
        const auto path = std::filesystem::canonical(library->dlpi_name, is_no_file);
        if (!is_no_file) {
          static_cast<std::vector<Library>*>(found)->push_back({path, build_id_of(*library)});
        }
        return 0;
      },
      &libraries);
  return libraries;
}

}  // namespace interop
