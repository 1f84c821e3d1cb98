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
    : interop_(interop), line_(line), to_gl_(interop.method()), to_vulkan_(interop.method()) {
  for (Gate* gate : {&to_gl_, &to_vulkan_}) {
    gate->open_in_vulkan(interop.vulkan());
    line.send({}, gate->export_fd());
  }
}

void Exporter::send(const vulkan::Memory& memory) {
  line_.send(MemoryFacts{memory.size(), memory.dedicated()}, memory.export_fd());
}

void Exporter::give(const Cargo& cargo) {
  to_gl_.vulkan_gives(cargo, ++count_);
  line_.send({}, std::move(to_gl_.sync_fd));
  interop_.step("handover to GL in the other process");
}

void Exporter::take(const Cargo& cargo) {
  // Also for a binary semaphore, whose signal must be submitted before its wait.
  to_vulkan_.sync_fd = line_.receive().fd;
  to_vulkan_.vulkan_takes(cargo, count_);
  interop_.step("handover from GL in the other process");
}

Importer::Importer(Interop& interop, Line& line)
    : interop_(interop), line_(line), to_gl_(interop.method()), to_vulkan_(interop.method()) {
  for (Gate* gate : {&to_gl_, &to_vulkan_}) {
    gate->open_in_gl(interop.gl(), line.receive().fd);
  }
}

Importer::Offer Importer::receive() {
  opaque_sharing(interop_);
  auto [facts, fd] = line_.receive<MemoryFacts>();
  return {std::move(fd), facts.size, facts.dedicated != 0};
}

gl::MemoryObject Importer::import(Offer offer) const {
  interop_.step("GL imports the other process's memory");
  return {interop_.gl(), std::move(offer.fd), offer.size, offer.dedicated};
}

void Importer::await() {
  to_gl_.sync_fd = line_.receive().fd;
}

void Importer::take(const Cargo& cargo) {
  to_gl_.gl_takes(interop_.gl(), cargo, ++count_);
  interop_.step("handover from Vulkan in the other process");
}

void Importer::give(const Cargo& cargo) {
  to_vulkan_.gl_gives(interop_.gl(), cargo, count_);
  line_.send({}, std::move(to_vulkan_.sync_fd));
  interop_.step("handover to Vulkan in the other process");
}

}  // namespace interop
