// Where in which kind of allocation an object lies.
#include <algorithm>
#include <deque>

#include "checks/directions.h"
#include "format/effects.h"
#include "format/own_formats.h"
#include "gl/copies.h"
#include "harness/registry.h"

namespace interop::allocation {
namespace {

constexpr std::size_t kBufferSize = 1001;
constexpr std::size_t kGuardSize = 65536;

vulkan::Needs undedicated(vulkan::Needs needs) {
  require(!needs.dedicated_only, "Vulkan shares this object only in a dedicated allocation");
  needs.dedicated_preferred = false;
  return needs;
}

// Lays objects out one after another, and binds them to one allocation.
class Row {
 public:
  explicit Row(Interop& interop) : interop_(interop) {}

  template <typename Object>
  void append(Object& object) {
    const vulkan::Needs needs = undedicated(object.vulkan().needs());
    // Buffers and tiled images must not share a page.
    const vk::DeviceSize alignment =
        std::max(needs.alignment,
                 interop_.vulkan().physical().getProperties().limits.bufferImageGranularity);
    const vk::DeviceSize offset = (whole_.size + alignment - 1) / alignment * alignment;
    whole_.size = offset + needs.size;
    whole_.type_bits &= needs.type_bits;
    binders_.emplace_back(
        [&object, offset](const auto& allocation) { object.bind(allocation, offset); });
  }

  // Bytes that stay with Vulkan, and that GL must never change.
  void append_guard() {
    append(guards_.emplace_back(interop_, kGuardSize, ShareOptions{Stage::created}));
  }

  void allocate() {
    const auto allocation = Allocation::for_object(interop_, whole_);
    for (const auto& bind : binders_) {
      bind(allocation);
    }
    for (SharedBuffer& guard : guards_) {
      guard.fill_in_vulkan(0);
    }
  }

  void expect_guards_intact() {
    interop_.step("Vulkan checks the guard bytes");
    std::ranges::for_each(guards_, &SharedBuffer::expect_in_vulkan);
  }

 private:
  Interop& interop_;
  vulkan::Needs whole_{.type_bits = ~0U};
  std::vector<std::function<void(const std::shared_ptr<Allocation>&)>> binders_;
  std::deque<SharedBuffer> guards_;
};

// `What` is an ImageSpec or a buffer's size, as `Object`'s constructor takes it.
template <typename Object, typename What>
void alone(Interop& interop, const What& what, Route route, bool dedicated) {
  Object object(interop, what, route.options(Stage::created));
  vulkan::Needs needs = dedicated ? object.vulkan().needs() : undedicated(object.vulkan().needs());
  needs.dedicated_preferred = dedicated;
  object.bind(Allocation::for_object(interop, needs));
  object.import();
  round_trip(object);
}

template <typename Object, typename What>
void guarded(Interop& interop, const What& what, Route route, bool at_offset, bool towards_gl) {
  Object object(interop, what, route.options(Stage::created));
  Row row(interop);
  if (at_offset) {
    row.append_guard();
  }
  row.append(object);
  row.append_guard();
  row.allocate();
  object.import();
  towards_gl ? cross_to_gl(object) : cross_to_vulkan(object);
  row.expect_guards_intact();
}

template <typename Object, typename What>
void each_memory_type(Interop& interop, const What& what, Route route) {
  const vulkan::Sharing sharing = opaque_sharing(interop);
  const auto type_bits = Object(interop, what, {Stage::created}).vulkan().needs().type_bits;
  const std::vector<std::uint32_t> types = vulkan::usable_types(interop.vulkan(), type_bits);
  check(!types.empty(), "Vulkan advertises the export, but offers no memory type for it");
  for (const std::uint32_t type : types) {
    interop.step(fmt::format("memory type {}", type));
    Object object(interop, what, route.options(Stage::created));
    vulkan::Needs needs = object.vulkan().needs();
    needs.type_bits = 1U << type;
    needs.size += needs.dedicated_only || needs.dedicated_preferred ? 0 : 4096;
    object.bind(std::make_shared<Allocation>(interop,
                                             vulkan::memory_for(interop.vulkan(), needs, sharing)));
    object.import();
    round_trip(object);
  }
}

// With or without a header of the driver's, one of these sizes ends with a page. Freeing such an
// allocation must leave the one before it alone.
void sizes_around_a_page(Interop& interop, Route route) {
  const auto allocate = [&](SharedBuffer& buffer, vk::DeviceSize size) {
    vulkan::Needs needs = undedicated(buffer.vulkan().needs());
    needs.size = std::max(needs.size, size);
    buffer.bind(Allocation::for_object(interop, needs));
    buffer.import();
  };
  for (vk::DeviceSize size = 16384 - 256; size <= 16384; size += 8) {
    SharedBuffer kept(interop, kBufferSize, route.options(Stage::created));
    allocate(kept, size);
    kept.fill_in_vulkan(0);
    {
      SharedBuffer freed(interop, kBufferSize, route.options(Stage::created));
      allocate(freed, size);
    }
    kept.hand_to_gl();
    kept.expect_in_gl();
    cross_back(kept, 1);
  }
}

// One command has both its source and its destination in the memory object.
template <typename Object, typename What>
void between_neighbours(Interop& interop, const What& what, Route route,
                        void (*move)(Object& to, Object& from)) {
  Object from(interop, what, route.options(Stage::created));
  Object to(interop, what, route.options(Stage::created));
  Row row(interop);
  row.append(from);
  row.append(to);
  row.append_guard();
  row.allocate();
  for (Object* each : {&from, &to}) {
    each->import();
    each->fill_in_vulkan(0);
  }
  interop.hand_to_gl({&from, &to});
  move(to, from);
  interop.hand_to_vulkan({&from, &to});
  to.expect_in_vulkan();
  from.expect_in_vulkan();
  row.expect_guards_intact();
}

void copy_buffer(SharedBuffer& to, SharedBuffer& from) {
  gl::copy_range(to.gl(), from.gl(), {.extent = {kBufferSize}});
  to.record_write("GL", "a copy from its neighbour", from.pattern(0));
}

void copy_image(SharedImage& to, SharedImage& from) {
  to.interop().gl().require(gl::kNeedsCopyImage, "glCopyImageSubData");
  gl::copy_between(to.gl(), from.gl(), {.extent = to.spec().extent});
  to.model().replace({}, from.model().parts().at({}).now);
}

void blit_image(SharedImage& to, SharedImage& from) {
  gl::blit_between(to.gl(), from.gl(), {.extent = to.spec().extent});
  to.model().replace({}, rounded_again(from.model().parts().at({}).now, 1));
}

// GL writes each object in turn, and its neighbours must keep their contents.
void neighbours(Interop& interop, Route route, unsigned image_count, unsigned buffer_count) {
  std::deque<SharedImage> images;
  std::deque<SharedBuffer> buffers;
  std::vector<Shared*> all;
  Row row(interop);
  for (unsigned i = 0; i < std::max(image_count, buffer_count); ++i) {
    if (i < image_count) {
      const ImageSpec spec{.format = i % 2 == 0 ? &rgba8_format() : &raw_format(2),
                           .extent = {67 - 8 * i, 37}};
      all.push_back(&images.emplace_back(interop, spec, route.options(Stage::created)));
      row.append(images.back());
    }
    if (i < buffer_count) {
      all.push_back(
          &buffers.emplace_back(interop, kBufferSize + 2 * i, route.options(Stage::created)));
      row.append(buffers.back());
    }
  }
  row.append_guard();
  row.allocate();
  const auto for_each = [&](auto action) {
    std::ranges::for_each(images, action);
    std::ranges::for_each(buffers, action);
  };
  for_each([](auto& object) {
    object.import();
    object.fill_in_vulkan(0);
  });
  for_each([&](auto& written) {
    interop.hand_to_gl(all);
    for_each([](auto& object) { object.expect_in_gl(); });
    written.fill_in_gl(1);
    interop.hand_to_vulkan(all);
    for_each([](auto& object) { object.expect_in_vulkan(); });
  });
  row.expect_guards_intact();
}

// Two textures in the same bytes take turns.
void aliases(Interop& interop, const ImageSpec& spec, Route route, bool import_twice) {
  SharedImage image(interop, spec, route.options());
  const std::optional<gl::MemoryObject> second =
      import_twice ? std::optional(image.allocation().import()) : std::nullopt;
  gl::Texture idle(interop.gl(), spec,
                   {second ? second->name() : image.allocation().gl(), 0, route.entry_points});
  cross_to_vulkan(image);
  for (const unsigned pass : {2, 3}) {
    idle = image.exchange_gl(std::move(idle));
    interop.step("GL goes on with the other texture");
    image.hand_to_gl();
    image.expect_in_gl();
    cross_back(image, pass);
  }
}

// Append only: a case's place chooses its route, which is part of its name.
void add_format_cases(Group& group, const Format& format) {
  unsigned turn = 0;
  const auto add = [&](Tiling tiling, std::string_view words, auto body, auto... arguments) {
    const ImageSpec spec{.format = &format, .tiling = tiling};
    const Route route = route_for(format, turn++);
    group.add({spec, route.api, route.entry_name(), words}, body, spec, route, arguments...);
  };
  for (const Tiling tiling : kTilings) {
    add(tiling, "dedicated", alone<SharedImage, ImageSpec>, true);
    add(tiling, "undedicated", alone<SharedImage, ImageSpec>, false);
    add(tiling, "guard_after", guarded<SharedImage, ImageSpec>, false, false);
    add(tiling, "offset/to_gl", guarded<SharedImage, ImageSpec>, true, true);
    add(tiling, "offset/to_vulkan", guarded<SharedImage, ImageSpec>, true, false);
  }
  add(Tiling::optimal, "memory_types", each_memory_type<SharedImage, ImageSpec>);
  add(Tiling::optimal, "two_textures", aliases, false);
  add(Tiling::optimal, "imported_twice", aliases, true);
}

void add_route_cases(Group& group, Route route) {
  const auto add = [&](std::string_view words, auto body, auto... arguments) {
    group.add({route.api, route.entry_name(), words}, body, arguments...);
  };
  add("buffer/dedicated", alone<SharedBuffer, std::size_t>, kBufferSize, route, true);
  add("buffer/undedicated", alone<SharedBuffer, std::size_t>, kBufferSize, route, false);
  add("buffer/guard_after", guarded<SharedBuffer, std::size_t>, kBufferSize, route, false, false);
  // No padding lies between this one and its guard.
  add("buffer/tight_guard_after", guarded<SharedBuffer, std::size_t>, kGuardSize, route, false,
      false);
  add("buffer/offset/to_gl", guarded<SharedBuffer, std::size_t>, kBufferSize, route, true, true);
  add("buffer/offset/to_vulkan", guarded<SharedBuffer, std::size_t>, kBufferSize, route, true,
      false);
  add("buffer/memory_types", each_memory_type<SharedBuffer, std::size_t>, kBufferSize, route);
  add("neighbours/images", neighbours, route, 3U, 0U);
  add("neighbours/buffers", neighbours, route, 0U, 3U);
  add("neighbours/copy_buffer", between_neighbours<SharedBuffer, std::size_t>,
      std::size_t{kBufferSize}, route, copy_buffer);
  const ImageSpec plain{.format = &rgba8_format()};
  add("neighbours/copy_image", between_neighbours<SharedImage, ImageSpec>, plain, route,
      copy_image);
  add("neighbours/blit", between_neighbours<SharedImage, ImageSpec>, plain, route, blit_image);
  add("sizes_around_a_page", sizes_around_a_page, route);
  add("neighbours/mixed", neighbours, route, 2U, 2U);
}

}  // namespace

void add_cases(Registry& registry) {
  Group& group =
      registry.group({.name = "allocation",
                      .summary = "Dedicated allocations and others, each memory type, objects at "
                                 "offsets, and several objects in one "
                                 "allocation with guard bytes and neighbours intact. Two textures "
                                 "in the same bytes, and one allocation imported twice.",
                      .rules = {{"EXT_external_objects, chapter 8 and section 6.2 of OpenGL",
                                 "A texture or a buffer uses the memory at the given offset."},
                                {"EXT_external_objects, section 6.2",
                                 "DEDICATED_MEMORY_OBJECT_EXT is set for a dedicated allocation."},
                                {"EXT_external_objects, section 2.6.15",
                                 "One memory object can back buffers, textures, or both."}}});

  for (const Format& format : registry.formats()) {
    if (format.named_in_gl()) {
      add_format_cases(group, format);
    }
  }
  for (const Route route : kRoutes) {
    add_route_cases(group, route);
  }
}

}  // namespace interop::allocation
