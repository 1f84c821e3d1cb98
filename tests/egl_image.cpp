// The table of operations on dma-bufs, and the life of an EGL image and its siblings.
#include "harness/script_cases.h"

namespace interop::egl_image {
namespace {

using namespace sequences;  // NOLINT(google-build-using-namespace): the file is made of them

// What keeps the texture or renderbuffer attached, or bound, while its image changes.
constexpr std::array<std::string_view, 4> kUses{"gl.draw", "gl.clear", "gl.read_pixels",
                                                "gl.fetch"};

struct Life {
  Setup setup;
  const Operation* use;
  bool unlike;  // the second image has another size and format
};

Script script_for(const Life& life, std::uint32_t seed) {
  Composer composer({.api = life.setup.api, .seed = seed});
  composer.left_bound_percent = 100;
  for (Declaration each : objects_for(life.setup)) {
    if (life.unlike && each.name == "b") {
      each.spec = {.format = find_format(script_formats(), "R8G8_UNORM"), .extent = {150, 45}};
    }
    composer.declare(each);
  }
  const std::vector<std::string> names = composer.names();
  // Each write leaves a strip of the one before it.
  const auto use_each = [&](unsigned turn) {
    for (const std::string& name : names) {
      Step step = composer.draw(*life.use, {name}, 0).value();
      step[Arg::x] = life.use->arguments.has(Arg::x) ? 20 * turn : 0;
      composer.perform(step, Side::vulkan);
    }
  };
  use_each(0);
  // Twice, since a compositor goes back to its first buffer.
  for (const unsigned turn : {1, 2}) {
    composer.perform(composer.draw(*life.setup.operation, names, 0).value(), Side::vulkan);
    use_each(turn);
  }
  for (const std::string& name : names) {
    composer.read_all(name, Side::vulkan);
  }
  return composer.script();
}

CaseName name_of(const Setup& setup) {
  return {*setup.format,
          Tiling::modifier,
          setup.api,
          setup.sharing,
          Parameter{"operation", word_for(*setup.operation)},
          Parameter{"role", setup.role}};
}

void add_lives(Group& group, const Setup& setup) {
  for (const std::string_view word : kUses) {
    Setup used = setup;
    used.operation = find_operation(word);
    used.role = "alone";
    for (const bool unlike : {false, true}) {
      if (exists(used) && (!unlike || setup.role == "both")) {
        CaseName name = name_of(setup);
        name.append(Parameter{"use", word_for(*used.operation)});
        name.append(unlike ? "unlike" : kLeftBound);
        group.cases.push_back(fixed_case(std::move(name), Life{setup, used.operation, unlike}));
      }
    }
  }
}

}  // namespace

void add_cases(Registry& registry) {
  Group& group = registry.group(
      {.name = "egl_image",
       .summary =
           "Each operation that is legal on a dma-buf behind an EGL image, as a texture or a "
           "renderbuffer, padded, and from each allocator. The image is destroyed, given "
           "again, exchanged and orphaned while its sibling is attached or bound.",
       .rules = {
           {"EGL_KHR_image_base, section 2.5",
            "Siblings share their pixels, outlive the EGL image, and leave it alone once they "
            "are respecified."},
           {"OES_EGL_image, sections 3.7.1 and 4.4.2.1",
            "A texture or a renderbuffer that is given an image drops what it had, and "
            "glTexImage2D or glGenerateMipmap gives it storage of its own."},
           {"OpenGL ES 3.2, section 9.4.2",
            "A framebuffer follows the storage of what is attached to it."}}});

  for (const Sharing& sharing : kDmaBufSharings) {
    const bool plainest = sharing.name == kDmaBufSharings[0].name;
    for (const Setup& setup : setups_for(sharing, plainest)) {
      group.cases.push_back(fixed_case(name_of(setup), setup));
      if (setup.operation->limits.has(Limit::egl_image) &&
          (plainest || sharing.dma_buf->as == DmaBuf::Target::renderbuffer)) {
        add_lives(group, setup);
      } else if (plainest && setup.operation->arguments.has(Arg::left_bound)) {
        Setup left_bound = setup;
        left_bound.variant = kLeftBound;
        CaseName name = name_of(setup);
        name.append(kLeftBound);
        group.cases.push_back(fixed_case(std::move(name), left_bound));
      }
    }
  }
}

}  // namespace interop::egl_image
