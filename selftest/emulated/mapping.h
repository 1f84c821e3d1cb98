#pragma once

#include <cstddef>
#include <span>

#include "base/fd.h"

namespace emulated {

using interop::UniqueFd;

UniqueFd make_memory_file(std::size_t size);

// The whole of a file, shared. Empty if it cannot be mapped.
class Mapping {
 public:
  explicit Mapping(int fd);
  Mapping(const Mapping&) = delete;
  Mapping& operator=(const Mapping&) = delete;
  ~Mapping();

  [[nodiscard]] std::span<std::byte> bytes() const { return bytes_; }

 private:
  std::span<std::byte> bytes_;
};

}  // namespace emulated
