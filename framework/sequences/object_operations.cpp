// The entries that leave the contents alone, and change how GL reaches them.
#include "sequences/call.h"
#include "sequences/player.h"
#include "vulkan/queue.h"

namespace interop::sequences {
namespace {

// The life of an EGL image and its siblings (EGL_KHR_image_base, section 2.5, and OES_EGL_image).
void add_sibling_operations(std::vector<Operation>& table) {
  const auto add = [&](Operation entry) {
    entry.effect = Effect::other;
    entry.limits = entry.limits | Limits{Limit::shared, Limit::egl_image};
    entry.edition = 2;
    table.push_back(std::move(entry));
  };
  add({.name = "gl.destroy_egl_image",
       .commands = "eglDestroyImageKHR under its siblings",
       .run = [](Call& call) { call.object().dma_buf_image().destroy_egl_image(); }});
  add({.name = "gl.give_image_again",
       .commands = "glEGLImageTarget*OES with the image that it has",
       .limits = {Limit::respecifiable},
       .run = [](Call& call) { call.object().give_image_again(); }});
  add({.name = "gl.exchange_images",
       .commands = "glEGLImageTarget*OES: each of two textures or renderbuffers, with its "
                   "bindings, gets the other's image",
       .source = Operand::image,
       .limits = {Limit::respecifiable, Limit::other_object, Limit::same_target},
       .run = [](Call& call) { call.object().exchange_images(call.source()); }});
  add({.name = "gl.orphan",
       .commands = "glTexImage2D or glRenderbufferStorage, a draw that must miss the image, and "
                   "glEGLImageTarget*OES",
       .arguments = kData,
       .limits = {Limit::respecifiable},
       .run = [](Call& call) { call.object().orphan(call.content(false), false); }});
  add({.name = "gl.orphan_by_mipmap",
       .commands = "the same after glGenerateMipmap",
       .arguments = kData,
       .limits = {Limit::respecifiable, Limit::not_renderbuffer, Limit::normalized},
       .run = [](Call& call) { call.object().orphan(call.content(false), true); }});
}

// The order of set-up and teardown. Vulkan holds the object, as for any new import.
void add_order_operations(std::vector<Operation>& table) {
  const auto add = [&](std::string name, std::string_view commands, Operand object,
                       void (*run)(Call&), Limits limits = {}) {
    table.push_back({.name = std::move(name),
                     .commands = commands,
                     .object = object,
                     .effect = Effect::other,
                     .limits = limits | Limits{Limit::shared, Limit::memory_object},
                     .twin = true,
                     .edition = 2,
                     .run = run});
  };
  const Limits plain{Limit::plain_2d, Limit::one_sample, Limit::every_usage};
  add(
      "vk.reimport_attached", "GL attaches a new texture, and then gives it storage",
      Operand::image, [](Call& call) { call.object().import_again(Binding::framebuffer); },
      plain | Limits{Limit::color});
  add(
      "vk.reimport_bound", "GL binds a new texture to its unit, and then gives it storage",
      Operand::image, [](Call& call) { call.object().import_again(Binding::texture); }, plain);
  add("vk.reimport_in_array", "GL puts a new buffer in a vertex array, and then gives it storage",
      Operand::buffer, [](Call& call) { call.object().import_into_vertex_array(); });
  const auto over_own = [](Call& call) { call.object().import_over_own_storage(); };
  add("vk.reimport_image_over_own", "glTexImage2D on a new texture, and then glTexStorageMem2DEXT",
      Operand::image, over_own, plain);
  add("vk.reimport_buffer_over_own", "glBufferData on a new buffer, and then glBufferStorageMemEXT",
      Operand::buffer, over_own);
  const auto elsewhere = [](Call& call) { call.object().import_in_passing_context(); };
  add("vk.reimport_image_elsewhere", "another context imports the texture, and is destroyed",
      Operand::image, elsewhere);
  add("vk.reimport_buffer_elsewhere", "another context imports the buffer, and is destroyed",
      Operand::buffer, elsewhere);
}

}  // namespace

void add_object_operations(std::vector<Operation>& table) {
  add_sibling_operations(table);
  add_order_operations(table);
  const auto add = [&](std::string name, std::string_view commands, Operand object,
                       void (*run)(Call&), Limits limits = {}) {
    table.push_back({.name = std::move(name),
                     .commands = commands,
                     .object = object,
                     .effect = Effect::other,
                     .limits = limits | Limits{Limit::shared},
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
      [](Call& call) { call.object().delete_memory_object(); }, {Limit::memory_object});
  add("gl.flush", "glFlush", Operand::none, [](Call& /*call*/) { glFlush(); });
  add("gl.finish", "glFinish", Operand::none, [](Call& /*call*/) { glFinish(); });
  add("gl.switch_context", "eglMakeCurrent with another context of the share group", Operand::none,
      [](Call& call) { call.player().switch_context(); });
  add("vk.submit", "vkQueueSubmit", Operand::none,
      [](Call& call) { call.interop().vulkan().queue().submit(); });
}

}  // namespace interop::sequences
