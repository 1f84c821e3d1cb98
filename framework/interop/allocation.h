// Memory that Vulkan exports and GL imports.
#pragma once

#include <memory>
#include <optional>

#include "gl/memory_object.h"
#include "interop/interop.h"
#include "vulkan/image.h"

namespace interop {

// How to create a Vulkan object for such memory. Skips the case unless both APIs can share.
vulkan::Sharing opaque_sharing(Interop& interop);

// How far the constructor of a shared object goes. The case takes the remaining steps.
enum class Stage { created, bound, imported };

struct ShareOptions {
  Stage stage = Stage::imported;
  gl::EntryPoints entry_points = gl::EntryPoints::bind;
  const vulkan::Creation* creation = &vulkan::kAsSpecified;  // for an image
};

class Allocation {
 public:
  Allocation(Interop& interop, const vulkan::MemorySpec& spec);
  // What an application would allocate for one object.
  static std::shared_ptr<Allocation> for_object(Interop& interop, const vulkan::Needs& needs,
                                                vk::MemoryPropertyFlags required = {});

  [[nodiscard]] const std::shared_ptr<vulkan::Memory>& vulkan() const { return vulkan_; }
  // The memory object, which is imported on first use.
  GLuint gl();
  // A further import of the same memory.
  [[nodiscard]] gl::MemoryObject import() const;

  // For the cases about lifetimes. `fd` must refer to this memory.
  void import_from(UniqueFd fd);
  void delete_memory_object() { gl_.reset(); }
  void free_vulkan() { vulkan_.reset(); }

 private:
  Interop& interop_;
  std::shared_ptr<vulkan::Memory> vulkan_;
  std::optional<gl::MemoryObject> gl_;
};

}  // namespace interop
