// Sharing between a process that has the Vulkan objects and one that has the GL objects.
//
// The two ends call their functions in step: send() and receive(), give() and take(). Gives
// alternate between the ends, and the exporter's comes first.
#pragma once

#include "gl/memory_object.h"
#include "interop/interop.h"

namespace interop {

class Exporter {
 public:
  Exporter(Interop& interop, Line& line);

  void send(const vulkan::Memory& memory);
  void give(const Cargo& cargo);
  void take(const Cargo& cargo);

 private:
  Interop& interop_;
  Line& line_;
  Gate to_gl_;
  Gate to_vulkan_;
  std::uint64_t count_ = 0;
};

class Importer {
 public:
  struct Offer {
    UniqueFd fd;
    std::uint64_t size;
    bool dedicated;
  };

  Importer(Interop& interop, Line& line);

  Offer receive();
  [[nodiscard]] gl::MemoryObject import(Offer offer) const;
  // Waits for the exporter's give(), which each take() needs first.
  void await();
  void take(const Cargo& cargo);
  void give(const Cargo& cargo);

 private:
  Interop& interop_;
  Line& line_;
  Gate to_gl_;
  Gate to_vulkan_;
  std::uint64_t count_ = 0;
};

}  // namespace interop
