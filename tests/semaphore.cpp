// Binary semaphores order the two APIs' work, in each layout and however they are used.
#include <deque>

#include "checks/directions.h"
#include "checks/leaks.h"
#include "checks/test_gate.h"
#include "format/own_formats.h"
#include "harness/script_cases.h"
#include "interop/delay.h"
#include "interop/race.h"
#include "vulkan/queue.h"

namespace interop::semaphore {
namespace {

using Layout = vk::ImageLayout;

struct NamedLayout {
  std::string_view name;
  Layout layout;
  Use use;  // that an image needs to be in this layout
  bool color;
  bool depth;
};

constexpr std::array<NamedLayout, 10> kLayouts{{
    {"none", Layout::eUndefined, Use::transfer, true, true},
    {"general", Layout::eGeneral, Use::transfer, true, true},
    {"color_attachment", Layout::eColorAttachmentOptimal, Use::render, true, false},
    {"depth_stencil_attachment", Layout::eDepthStencilAttachmentOptimal, Use::render, false, true},
    {"depth_stencil_read_only", Layout::eDepthStencilReadOnlyOptimal, Use::render, false, true},
    {"shader_read_only", Layout::eShaderReadOnlyOptimal, Use::sample, true, true},
    {"transfer_src", Layout::eTransferSrcOptimal, Use::transfer, true, true},
    {"transfer_dst", Layout::eTransferDstOptimal, Use::transfer, true, true},
    {"depth_read_only_stencil_attachment", Layout::eDepthReadOnlyStencilAttachmentOptimal,
     Use::render, false, true},
    {"depth_attachment_stencil_read_only", Layout::eDepthAttachmentStencilReadOnlyOptimal,
     Use::render, false, true},
}};

// Large enough for hardware to compress, which is when layouts differ.
constexpr Extent kCompressible{259, 131};

ImageSpec small_image() {
  return {.format = &rgba8_format()};
}

// A clear and then a partial draw leave the most to metadata.
template <typename Writer>
void clear_then_draw(SharedImage& image, const Writer& clear, const Writer& draw, unsigned pass) {
  image.fill(clear, pass);
  for (const Part part : image.spec().parts()) {
    image.write(draw, inner_box(pattern(image.spec(), image.pass(pass + 1), part)));
  }
}

void wait_in_layout(Interop& interop, const ImageSpec& spec, const NamedLayout& named) {
  TestGate ready(interop);
  TestGate done(interop);
  SharedImage image(interop, spec);
  image.vulkan().require(named.use);
  clear_then_draw(image, vulkan::kClear, vulkan::kRender, 0);
  ready.to_gl(cargo_of({&image}, named.layout));
  if (named.layout != Layout::eUndefined) {  // which lets GL discard the contents
    image.expect_in_gl();
  }
  image.fill(gl::kDraw, 2);
  done.to_vulkan(cargo_of({&image}));
  image.expect_in_vulkan();
}

void signal_in_layout(Interop& interop, const ImageSpec& spec, const NamedLayout& named) {
  TestGate ready(interop);
  TestGate done(interop);
  SharedImage image(interop, spec);
  image.vulkan().require(named.use);
  image.fill_in_vulkan(0);
  ready.to_gl(cargo_of({&image}));
  clear_then_draw(image, gl::kClear, gl::kDraw, 1);
  done.to_vulkan(cargo_of({&image}, named.layout));
  if (named.layout == Layout::eUndefined) {  // the contents are gone, but the image must still work
    image.fill_in_vulkan(3);
    ready.to_gl(cargo_of({&image}));
    image.expect_in_gl();
  } else {
    image.expect_in_vulkan();
  }
}

// Objects of which each has a layout of its own in one call.
void lists(Interop& interop, unsigned image_count, unsigned buffer_count) {
  TestGate ready(interop);
  TestGate done(interop);
  std::deque<SharedImage> images;
  std::deque<SharedBuffer> buffers;
  std::vector<Shared*> all;
  while (images.size() < image_count) {
    all.push_back(&images.emplace_back(interop, small_image()));
  }
  while (buffers.size() < buffer_count) {
    all.push_back(&buffers.emplace_back(interop, 1001));
  }
  const auto for_each = [&](auto action) {
    std::ranges::for_each(images, action);
    std::ranges::for_each(buffers, action);
  };
  const auto cargo = [&](std::size_t turn) {
    constexpr std::array kMixed{Layout::eShaderReadOnlyOptimal, Layout::eColorAttachmentOptimal,
                                Layout::eTransferSrcOptimal, Layout::eGeneral};
    Cargo result = cargo_of(all);
    for (Cargo::Image& image : result.images) {
      image.layout = kMixed.at(turn++ % kMixed.size());
    }
    return result;
  };
  for (const unsigned pass : {0, 2}) {
    for_each([&](auto& object) { object.fill_in_vulkan(pass); });
    ready.to_gl(cargo(pass));
    for_each([&](auto& object) {
      object.expect_in_gl();
      object.fill_in_gl(pass + 1);
    });
    done.to_vulkan(cargo(pass + 1));
    for_each([](auto& object) { object.expect_in_vulkan(); });
  }
}

void reuse(Interop& interop) {
  TestGate ready(interop);
  TestGate done(interop);
  SharedImage image(interop, {.format = &rgba8_format(), .extent = {9, 7}});
  expect_no_leak([&](unsigned round) {
    image.fill_in_vulkan(2 * round);
    ready.to_gl(cargo_of({&image}));
    image.expect_in_gl();
    image.fill_in_gl(2 * round + 1);
    done.to_vulkan(cargo_of({&image}));
    image.expect_in_vulkan();
  });
}

// Every signal is pending before the first wait, and the waits come in the other order.
void in_flight(Interop& interop) {
  constexpr unsigned kFrames = 4;
  std::deque<TestGate> ready;
  std::deque<TestGate> done;
  std::deque<SharedImage> images;
  for (unsigned i = 0; i < kFrames; ++i) {
    ready.emplace_back(interop);
    done.emplace_back(interop);
    images.emplace_back(interop, small_image());
  }
  for (unsigned i = 0; i < kFrames; ++i) {
    images[i].fill_in_vulkan(0);
    ready[i].vulkan_gives(cargo_of({&images[i]}));
  }
  for (unsigned i = kFrames; i-- > 0;) {
    ready[i].gl_takes(interop.gl(), cargo_of({&images[i]}));
    images[i].expect_in_gl();
    images[i].fill_in_gl(1);
    done[i].gl_gives(interop.gl(), cargo_of({&images[i]}));
  }
  for (unsigned i = 0; i < kFrames; ++i) {
    done[i].vulkan_takes(cargo_of({&images[i]}));
    images[i].expect_in_vulkan();
  }
}

void signal_after(Interop& interop, bool draw, bool flush) {
  if (!flush) {
    interop.open_context({.api = interop.api(), .debug_output = false});
  }
  TestGate ready(interop);
  TestGate done(interop);
  done.flush_after_signal = done.gl_semaphore->checks_errors = flush;
  SharedImage image(interop, small_image());
  image.fill_in_vulkan(0);
  for (unsigned round = 1; round <= 50; ++round) {
    ready.to_gl(cargo_of({&image}));
    if (draw) {
      image.fill(gl::kDraw, round);
    }
    done.to_vulkan(cargo_of({&image}));
    image.expect_in_vulkan();
  }
}

void empty_lists(Interop& interop) {
  TestGate ready(interop);
  TestGate done(interop);
  for (unsigned round = 0; round < 50; ++round) {
    done.to_vulkan({});
    ready.to_gl({});
  }
  glFinish();
  interop.vulkan().queue().finish();
}

// The semaphore's name goes, but the wait or the signal that is queued still happens.
void race_with_deletion(Interop& interop, Side late, bool with_texture) {
  TestGate ready(interop);
  TestGate done(interop);
  SharedImage image(interop, small_image());
  round_trip(image);  // compiles the shaders, which would otherwise outlast the delay
  Delay delay(interop, late);
  if (late == Side::vulkan) {
    delay.record();
  }
  image.fill_in_vulkan(2);
  const Cargo cargo = cargo_of({&image});
  ready.to_gl(cargo);
  ready.gl_semaphore.reset();
  image.expect_in_gl();
  if (late == Side::gl) {
    delay.record();
  }
  image.fill(gl::kDraw, 3);
  done.orders = interop.is_awaited(Side::gl);
  done.gl_gives(interop.gl(), cargo);
  done.gl_semaphore.reset();
  if (with_texture) {
    image.delete_in_gl();
  }
  done.vulkan_takes(cargo);
  image.expect_in_vulkan();
}

void deleted_in_gl(Interop& interop, bool with_texture) {
  for (const Side late : {Side::vulkan, Side::gl}) {
    as_race(race_with_deletion)(interop, late, with_texture);
  }
}

void destroyed_in_vulkan(Interop& interop) {
  TestGate ready(interop);
  SharedImage image(interop, small_image());
  image.fill_in_vulkan(0);
  ready.vulkan_gives(cargo_of({&image}));
  ready.vulkan_semaphore.reset();
  ready.gl_takes(interop.gl(), cargo_of({&image}));
  image.expect_in_gl();
}

void imported_when_signalled(Interop& interop) {
  TestGate ready(interop);
  ready.gl_semaphore.reset();
  SharedImage image(interop, small_image());
  image.fill_in_vulkan(0);
  ready.vulkan_gives(cargo_of({&image}));
  ready.open_in_gl(interop.gl(), ready.export_fd());
  ready.gl_takes(interop.gl(), cargo_of({&image}));
  image.expect_in_gl();
}

void shared_context(Interop& interop) {
  const gl::Context& first = interop.open_context({.api = interop.api()});
  TestGate ready(interop);
  TestGate done(interop);
  SharedImage image(interop, small_image());
  glFinish();
  interop.open_context({.api = interop.api(), .share = &first});
  image.fill_in_vulkan(0);
  ready.to_gl(cargo_of({&image}));
  image.expect_in_gl();
  image.fill_in_gl(1);
  done.to_vulkan(cargo_of({&image}));
  image.expect_in_vulkan();
}

void add_layout_cases(Group& group, const Format& format, Api api) {
  const ImageSpec spec{.format = &format, .extent = kCompressible};
  for (const NamedLayout& named : kLayouts) {
    if (format.has(Aspect::color) ? named.color : named.depth) {
      group.add({spec, api, "wait", Parameter{"layout", named.name}}, wait_in_layout, spec, named);
      group.add({spec, api, "signal", Parameter{"layout", named.name}}, signal_in_layout, spec,
                named);
    }
  }
}

}  // namespace

void add_cases(Registry& registry) {
  Group& group =
      registry.group({.name = "semaphore",
                      .summary = "Semaphores order the two APIs' work in each direction and each "
                                 "layout: with lists of objects, reused, in "
                                 "flight, behind slow work, deleted while pending, across "
                                 "processes, and as timelines. The API's errors and queries.",
                      .rules = {{"EXT_external_objects, section 4.2.3",
                                 "A wait holds back GL's later work, makes the listed objects "
                                 "visible in the given layouts, and resets the semaphore."},
                                {"EXT_external_objects, section 4.2.4",
                                 "A signal follows GL's earlier work, leaves the listed textures "
                                 "in the given layouts, and flushes."},
                                {"EXT_external_objects, table 4.4 and issue 23",
                                 "Each of the ten layouts is Vulkan's of the same name."},
                                {"EXT_external_objects, section 2.6.14",
                                 "Semaphores are shared between contexts."}}});

  for (const Api api : kGlApis) {
    for (const Format& format : registry.formats()) {
      const bool sampled = format.name == "R8G8B8A8_UNORM" ||
                           format.name == "R16G16B16A16_SFLOAT" || format.planes.size() > 1;
      if (sampled && possible(format, api, Use::render)) {
        add_layout_cases(group, format, api);
      }
    }
    group.add({api, "list", "one_image"}, lists, 1U, 0U);
    group.add({api, "list", "one_buffer"}, lists, 0U, 1U);
    group.add({api, "list", "images"}, lists, 5U, 0U);
    group.add({api, "list", "buffers"}, lists, 0U, 3U);
    group.add({api, "list", "mixed"}, lists, 3U, 2U);
    group.add({api, "list", "empty"}, empty_lists);
    group.add({api, "reuse"}, reuse);
    group.add({api, "in_flight"}, in_flight);
    group.add({api, "signal_after", "no_draw"}, signal_after, false, true);
    group.add({api, "signal_after", "one_draw"}, signal_after, true, true);
    group.add({api, "signal_flushes", "no_draw"}, signal_after, false, false);
    group.add({api, "signal_flushes", "one_draw"}, signal_after, true, false);
    for (const sequences::PlainRace& race : sequences::kPlainRaces) {
      group.cases.push_back(race_case({api, "slow", race}, race, Method::semaphore));
    }
    group.add({api, "pending", "semaphore_deleted"}, deleted_in_gl, false);
    group.add({api, "pending", "texture_deleted"}, deleted_in_gl, true);
    group.add({api, "pending", "destroyed_in_vulkan"}, destroyed_in_vulkan);
    group.add({api, "pending", "imported_late"}, imported_when_signalled);
    group.add({api, "shared_context"}, shared_context);
  }
}

}  // namespace interop::semaphore
