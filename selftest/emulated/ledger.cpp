#include "ledger.h"

#include <algorithm>

namespace emulated {
namespace {

// Mesa puts a header before the data, and may round the file up.
constexpr std::size_t kLargestSlack = 1 << 17;

}  // namespace

Exported::Exported(int fd) : mapping_(fd) {
  const std::span<std::byte> file = mapping_.bytes();
  if (file.size() < sizeof(Ledger)) {
    return;
  }
  const std::size_t last = (file.size() - sizeof(Ledger)) / 8 * 8;
  for (std::size_t back = 0; back <= std::min(last, kLargestSlack); back += 8) {
    auto* ledger = reinterpret_cast<Ledger*>(&file[last - back]);
    if (ledger->magic == Ledger::kMagic) {
      ledger_ = ledger;
      data_start_ = last - back - Ledger::offset_after(ledger->size);
      return;
    }
  }
}

std::shared_ptr<Exported> Exported::open(int fd) {
  auto exported = std::make_shared<Exported>(fd);
  return exported->ledger_ != nullptr ? exported : nullptr;
}

Resident* Exported::find(VkDeviceSize offset, bool image) const {
  for (unsigned i = ledger_->count; i-- > 0;) {
    if (ledger_->residents.at(i).offset == offset && ledger_->residents.at(i).is_image() == image) {
      return &ledger_->residents.at(i);
    }
  }
  return nullptr;
}

UniqueFd Exported::make_empty_twin() const {
  UniqueFd twin = make_memory_file(mapping_.bytes().size());
  const Mapping mapping(twin.get());
  std::ranges::copy(mapping_.bytes().first(data_start_), mapping.bytes().begin());
  return twin;
}

}  // namespace emulated
