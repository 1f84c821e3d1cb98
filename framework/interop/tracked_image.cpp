#include "interop/tracked_image.h"

#include <algorithm>

#include "format/block_codecs.h"
#include "interop/mismatch.h"
#include "interop/object_facts.h"

namespace interop {

TrackedImage::TrackedImage(Interop& interop, const ImageSpec& spec,
                           const vulkan::ImageOptions& options)
    : facts_(image_facts(spec, options)),
      interop_(interop),
      spec_(spec),
      seed_(interop.next_seed()),
      model_(spec) {
  interop.during("Vulkan creates the image", &facts_,
                 [&] { vulkan_.emplace(interop.vulkan(), spec, options); });
}

void TrackedImage::write(const vulkan::Writer& writer, Patch patch) {
  vulkan().require(writer.use);
  write_patch("Vulkan", writer, vulkan(), std::move(patch));
}

void TrackedImage::fill(const vulkan::Writer& writer, unsigned pass_number) {
  for (const Part part : spec_.parts()) {
    write(writer, writer.content(spec_, pass(pass_number), part));
  }
}

void TrackedImage::expect(const vulkan::Reader& reader) {
  vulkan().require(reader.use);
  expect_parts("Vulkan", reader, vulkan());
}

void TrackedImage::record_write(std::string_view api, std::string_view way, Patch patch,
                                bool rounded) {
  const bool whole = patch.texels.extent() == spec_.stored_extent(patch.part);
  interop_.step(fmt::format("{} writes {}{} ({})", api, whole ? "" : "a part of ",
                            name_part(spec_, patch.part), way));
  model_.apply(std::move(patch), rounded);
}

std::string TrackedImage::begin_reading(std::string_view api, std::string_view way) {
  if (model_.parts().empty()) {
    throw std::logic_error("the case checks an image that it never wrote");
  }
  std::string step = fmt::format("{} reads ({})", api, way);
  interop_.step(step);
  return step;
}

bool TrackedImage::has_large_slices(Part part) const {
  const Extent extent = spec_.stored_extent(part);
  return extent.depth > 1 && extent.count() / extent.depth > kTexelsInLargeSlice &&
         !spec_.format->compression;
}

void TrackedImage::expect_entry(std::string_view api, std::string_view name,
                                const ImageModel::Entry& entry, const Texels& actual,
                                bool rounded) {
  const std::string what = fmt::format("{} ({})", name, to_string(spec_));
  const auto& compression = spec_.format->compression;
  if (compression && actual.layout() != entry.now.texels.layout()) {
    expect_texels(interop_, {api, what}, actual,
                  decompress(*compression, entry.now.texels, actual.extent()));
  } else if (rounded) {
    Reference looser = entry.now;
    looser.roundings.resize(actual.count());
    std::ranges::for_each(looser.roundings, [](std::uint8_t& count) { ++count; });
    expect_texels(interop_, {api, what}, actual, looser, entry.before);
  } else {
    expect_texels(interop_, {api, what}, actual, entry.now, entry.before);
  }
}

void TrackedImage::restore_in_vulkan() {
  for (const auto& [part, entry] : model_.parts()) {
    write(vulkan::plain_writer(vulkan()), {entry.now.texels, part});
  }
}

}  // namespace interop
