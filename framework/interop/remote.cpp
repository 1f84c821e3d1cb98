#include "interop/remote.h"

#include "interop/allocation.h"

namespace interop {
namespace {

struct MemoryFacts {
  std::uint64_t size;
  std::uint64_t dedicated;
};

}  // namespace

Exporter::Exporter(Interop& interop, Line& line)
    : interop_(interop), line_(line), half_(interop.vulkan()) {}

void Exporter::send(const vulkan::Memory& memory) {
  std::vector<UniqueFd> fds;
  fds.push_back(memory.export_fd());
  line_.send(MemoryFacts{memory.size(), memory.dedicated()}, std::move(fds));
}

void Exporter::give(const Cargo& cargo) {
  half_.give(cargo);
  line_.send();
  interop_.step("handover to GL in the other process");
}

void Exporter::take(const Cargo& cargo) {
  line_.receive();
  half_.take(cargo);
  interop_.step("handover from GL in the other process");
}

Importer::Importer(Interop& interop, Line& line) : interop_(interop), line_(line) {
  opaque_sharing(interop);
}

Importer::Offer Importer::receive() {
  auto [facts, fds] = line_.receive<MemoryFacts>();
  return {std::move(fds.at(0)), facts.size, facts.dedicated != 0};
}

gl::MemoryObject Importer::import(Offer offer) const {
  interop_.step("GL imports the other process's memory");
  return {interop_.gl(), std::move(offer.fd), offer.size, offer.dedicated};
}

void Importer::await() {
  line_.receive();
}

void Importer::take(const Cargo& cargo) {
  half_.take(interop_.gl(), cargo);
  interop_.step("handover from Vulkan in the other process");
}

void Importer::give(const Cargo& cargo) {
  half_.give(interop_.gl(), cargo);
  line_.send();
  interop_.step("handover to Vulkan in the other process");
}

}  // namespace interop
