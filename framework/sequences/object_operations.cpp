// The entries that leave the contents alone, and change how GL reaches them.
#include "sequences/call.h"
#include "sequences/player.h"
#include "vulkan/queue.h"

namespace interop::sequences {

void add_object_operations(std::vector<Operation>& table) {
  const auto add = [&](std::string name, std::string_view commands, Operand object,
                       void (*run)(Call&)) {
    table.push_back({.name = std::move(name),
                     .commands = commands,
                     .object = object,
                     .effect = Effect::other,
                     .limits = {Limit::shared},
                     .run = run});
  };
  // Vulkan holds the object during these, so that GL has nothing of it in its caches.
  const auto import_again = [](Call& call) { call.object().import_again(); };
  add("vk.reimport_image", "GL deletes its texture, and makes another in the same memory",
      Operand::image, import_again);
  add("vk.reimport_buffer", "GL deletes its buffer, and makes another in the same memory",
      Operand::buffer, import_again);
  add("vk.swap_import", "GL goes on with the other of two imports of the allocation",
      Operand::image, [](Call& call) { call.object().swap_import(); });

  add("gl.delete_memory", "glDeleteMemoryObjectsEXT under a texture", Operand::image,
      [](Call& call) { call.object().delete_memory_object(); });
  add("gl.flush", "glFlush", Operand::none, [](Call& /*call*/) { glFlush(); });
  add("gl.finish", "glFinish", Operand::none, [](Call& /*call*/) { glFinish(); });
  add("gl.switch_context", "eglMakeCurrent with another context of the share group", Operand::none,
      [](Call& call) { call.player().switch_context(); });
  add("vk.submit", "vkQueueSubmit", Operand::none,
      [](Call& call) { call.interop().vulkan().queue().submit(); });
}

}  // namespace interop::sequences
