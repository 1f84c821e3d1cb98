// Deletes things in each order and uses what is left, from each context and thread.
#include <future>
#include <latch>

#include "base/on_exit.h"
#include "checks/directions.h"
#include "checks/fd_ownership.h"
#include "checks/leaks.h"
#include "format/own_formats.h"
#include "gl/framebuffer.h"
#include "harness/registry.h"

namespace interop::lifetime {
namespace {

// Contexts are slow to make. These suffice to show one descriptor each.
constexpr unsigned kContextRounds = 60;

// Both hold 64 KiB, as expect_no_leak() assumes.
struct Image : SharedImage {
  Image(Interop& interop, Route route, Stage stage = Stage::imported)
      : SharedImage(interop, {.format = &rgba8_format(), .extent = {128, 128}},
                    route.options(stage)) {}
};

struct Buffer : SharedBuffer {
  Buffer(Interop& interop, Route route, Stage stage = Stage::imported)
      : SharedBuffer(interop, 65536, route.options(Stage::created)) {
    bind_with_room();
    if (stage == Stage::imported) {
      import();
    }
  }
};

template <typename Object>
void memory_object_first(Interop& interop, Route route) {
  Object object(interop, route);
  cross_to_gl(object);
  object.allocation().delete_memory_object();
  interop.step("GL deletes the memory object");
  object.expect_in_gl();
  cross_back(object, 1);
  round_trip(object, 2);
}

template <typename Object>
void vulkan_first(Interop& interop, Route route) {
  Object object(interop, route);
  object.fill_in_vulkan(0);
  object.hand_to_gl();
  object.free_vulkan();
  // If the memory was really freed, this is likely to land in it.
  Object successor(interop, route);
  cross_to_gl(successor);
  object.expect_in_gl();
  object.fill_in_gl(1);
  cross_back(successor, 1);
  object.expect_in_gl();
}

// A second import replaces the first texture or buffer, and then outlives it.
template <typename Object>
void gl_object_first(Interop& interop, Route route, bool with_memory_object) {
  Object object(interop, route);
  cross_to_vulkan(object);
  object.delete_in_gl();
  if (with_memory_object) {
    object.allocation().delete_memory_object();
  }
  glFinish();
  object.expect_in_vulkan();
  object.import();
  object.hand_to_gl();
  object.expect_in_gl();
  cross_back(object, 2);
}

template <typename Object>
void shared_context(Interop& interop, Route route, bool storage_in_second) {
  const gl::Context& first = interop.open_context({.api = route.api});
  Object object(interop, route, storage_in_second ? Stage::bound : Stage::imported);
  object.allocation().gl();
  glFinish();  // OpenGL 4.6, section 5.3: a change shows in another context once it is complete
  interop.open_context({.api = route.api, .share = &first});
  interop.step("GL goes on in a second context");
  if (storage_in_second) {
    object.import();
  }
  round_trip(object);
}

template <typename Object>
void second_thread(Interop& interop, Route route) {
  gl::Context& first = interop.open_context({.api = route.api});
  gl::Context& second = interop.open_context({.api = route.api, .share = &first});
  interop.use(first);
  Object object(interop, route);
  round_trip(object);
  glFinish();
  {
    const OnExit return_to_first([&] { interop.use(first); });
    std::async(std::launch::async, [&] {
      interop.use(second);
      const OnExit release([&] {
        glFinish();
        second.release();
        eglReleaseThread();
      });
      interop.step("GL goes on in a second thread");
      round_trip(object, 2);
    }).get();
  }
  round_trip(object, 4);
}

template <typename Object>
void fd_ownership(Interop& interop, Route route) {
  interop.require_sharing();
  Object object(interop, route, Stage::bound);
  expect_taken_and_closed_once(
      interop, object.allocation().vulkan()->export_fd(),
      [&](UniqueFd fd) { object.allocation().import_from(std::move(fd)); },
      [&] {
        object.import();
        round_trip(object);
        object.delete_in_gl();
        object.allocation().delete_memory_object();
        glFinish();
      });
}

template <typename Object>
void no_leak(Interop& interop, Route route) {
  // A context that earlier cases have used may be in the middle of growing its pools.
  interop.open_context({.api = route.api});
  expect_no_leak([&](unsigned /*round*/) {
    Object object(interop, route);
    cross_to_vulkan(object);
  });
}

// Each round has a context and a handover of its own, alone or in a share group that lives on.
void contexts_leak_nothing(Interop& interop, Route route, bool in_share_group) {
  interop.require_sharing();
  const gl::Context* first = in_share_group ? &interop.open_context({.api = route.api}) : nullptr;
  expect_no_leak(
      [&](unsigned /*round*/) {
        Interop visit(interop.rig(), {.api = route.api, .seed = interop.next_seed()});
        visit.open_context({.api = route.api, .share = first});
        Image image(visit, route);
        cross_to_vulkan(image);
        visit.settle();
      },
      kContextRounds);
}

// The last context of a share group takes with it what the application has not deleted.
void last_context_frees(Interop& interop, Api api, bool with_texture) {
  interop.require_sharing();
  const ImageSpec spec{.format = &rgba8_format(), .extent = {512, 512}};
  if (with_texture) {
    SharedImage(interop, spec, {Stage::bound}).import();  // so that a refusal is reported as one
  }
  expect_no_leak(
      [&](unsigned /*round*/) {
        Interop visit(interop.rig(), {.api = api, .seed = interop.next_seed()});
        visit.open_context({.api = api});
        SharedImage image(visit, spec, {Stage::bound});
        image.fill(vulkan::kClear, 0);  // so that its pages count
        const GLuint memory = image.allocation().import().abandon();
        if (with_texture) {
          GLuint texture = 0;
          glGenTextures(1, &texture);
          glBindTexture(GL_TEXTURE_2D, texture);
          gl::give_storage(texture, image.spec(), {memory});
        }
        visit.settle();
      },
      kContextRounds);
}

// Storage lasts while a view or a framebuffer that is not bound still has the deleted texture.
void deleted_in_use(Interop& interop, Route route, bool by_view) {
  Image image(interop, route);
  cross_to_gl(image);
  gl::Texture& texture = image.gl();
  gl::KeptBindings kept;
  std::optional<gl::Texture> view;
  if (by_view) {
    view = gl::make_view(texture, rgba8_format(), 0, 0, 1);
  } else {
    texture.habits.kept = &kept;
    const gl::Framebuffer attached(texture);
    glBindFramebuffer(GL_FRAMEBUFFER, 0);
    view.emplace(interop.gl(), image.spec(), gl::TextureName(0), GL_TEXTURE_2D).habits.kept = &kept;
  }
  image.exchange_gl(std::move(*view));
  interop.step("GL deletes the texture");
  const gl::TextureName successor;  // takes the name, which is not this case's question
  image.expect(gl::kReadPixels);
  image.fill(gl::kDraw, 1);
  image.expect(gl::kReadPixels);
  if (by_view) {  // a handover needs a name
    image.hand_to_vulkan();
    image.expect_in_vulkan();
  }
}

// Such a context has entry points of its own.
void without_errors(Interop& interop, Route route) {
  interop.open_context({.api = route.api, .debug_output = false, .no_error = true});
  Buffer buffer(interop, route);
  round_trip(buffer);
}

// Names must differ, though both threads make them at once.
void names_in_threads(Interop& interop, Api api) {
  opaque_sharing(interop);
  gl::Context& first = interop.open_context({.api = api});
  gl::Context& second = interop.open_context({.api = api, .share = &first});
  interop.use(first);
  constexpr std::size_t kEach = 20000;
  std::vector<GLuint> names(2 * kEach);
  std::latch start(2);
  const auto make = [&](std::span<GLuint> own) {
    start.arrive_and_wait();
    std::ranges::for_each(own, [](GLuint& name) { glCreateMemoryObjectsEXT(1, &name); });
    glFinish();
  };
  auto other = std::async(std::launch::async, [&] {
    second.make_current();
    make(std::span(names).last(kEach));
    second.release();
    eglReleaseThread();
  });
  make(std::span(names).first(kEach));
  other.get();
  const std::size_t distinct = std::set(names.begin(), names.end()).size();
  glDeleteMemoryObjectsEXT(static_cast<GLsizei>(names.size()), names.data());
  check(distinct == names.size(), "two threads were given the same name for a memory object");
}

template <typename Object>
void add_object_cases(Group& group, Route route, std::string_view kind) {
  const auto add = [&](std::string_view word, auto body, auto... arguments) {
    group.add({route.api, route.entry_name(), kind, word}, body, route, arguments...);
  };
  add("memory_object_first", memory_object_first<Object>);
  add("vulkan_first", vulkan_first<Object>);
  add("gl_object_first", gl_object_first<Object>, false);
  add("all_of_gl_first", gl_object_first<Object>, true);
  add("shared_context/object", shared_context<Object>, false);
  add("shared_context/memory_object", shared_context<Object>, true);
  add("second_thread", second_thread<Object>);
  add("fd_ownership", fd_ownership<Object>);
  add("no_leak", no_leak<Object>);
}

}  // namespace

void add_cases(Registry& registry) {
  Group& group = registry.group(
      {.name = "lifetime",
       .summary = "Each of the memory object, the GL object and the Vulkan objects goes first, and "
                  "the rest still work. "
                  "Shared contexts, a second thread, ownership of the descriptor, and no leak over "
                  "1,000 rounds or 60 contexts.",
       .rules = {
           {"EXT_external_objects, section 6.2 of OpenGL",
            "A buffer keeps its data store until the buffer is deleted."},
           {"EXT_external_objects, chapter 8",
            "Apart from where it lies, the storage is TexStorage*'s, and so lasts as long as the "
            "texture."},
           {"EXT_external_objects, section 2.6.15", "Memory objects are shared between contexts."},
           {"EXT_external_objects_fd, section 6.1",
            "A successful import makes the descriptor GL's."},
           {"Vulkan, vkGetMemoryFdKHR",
            "An exported descriptor holds its own reference to the memory."}}});

  for (const Route route : kRoutes) {
    add_object_cases<Image>(group, route, "image");
    add_object_cases<Buffer>(group, route, "buffer");
    group.add({route.api, route.entry_name(), "image", "deleted_under_view"}, deleted_in_use, route,
              true);
    group.add({route.api, route.entry_name(), "image", "deleted_while_attached"}, deleted_in_use,
              route, false);
    group.add({route.api, route.entry_name(), "buffer", "no_error_context"}, without_errors, route);
  }
  for (const Api api : kGlApis) {
    const Route route{api, gl::EntryPoints::bind};
    group.add({api, "contexts", "alone", "no_leak"}, contexts_leak_nothing, route, false);
    group.add({api, "contexts", "shared", "no_leak"}, contexts_leak_nothing, route, true);
    group.add({api, "contexts", "with_memory_object", "no_leak"}, last_context_frees, api, false);
    group.add({api, "contexts", "with_texture", "no_leak"}, last_context_frees, api, true);
    group.add({api, "contexts", "names_in_threads"}, names_in_threads, api);
  }
}

}  // namespace interop::lifetime
