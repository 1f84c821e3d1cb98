#include "interop/tracked_image.h"

#include "interop/mismatch.h"

namespace interop {

TrackedImage::TrackedImage(Interop& interop, const ImageSpec& spec,
                           const vulkan::ImageOptions& options)
    : vulkan_(std::in_place, interop.vulkan(), spec, options),
      interop_(interop),
      spec_(spec),
      seed_(interop.next_seed()),
      model_(spec) {}

void TrackedImage::write(const vulkan::Writer& writer, Patch patch) {
  vulkan().require(writer.use);
  writer.write(vulkan(), patch);
  record_write("Vulkan", writer.name, std::move(patch), writer.rounds);
}

void TrackedImage::fill(const vulkan::Writer& writer, unsigned pass_number) {
  for (const Part part : spec_.parts()) {
    write(writer, writer.content(spec_, pass(pass_number), part));
  }
}

void TrackedImage::expect(const vulkan::Reader& reader) {
  vulkan().require(reader.use);
  expect_parts("Vulkan", reader.name, [&](Part part) { return reader.read(vulkan(), part); });
}

void TrackedImage::record_write(std::string_view api, std::string_view way, Patch patch,
                                bool rounded) {
  const bool whole = patch.texels.extent() == spec_.stored_extent(patch.part.level);
  interop_.step(fmt::format("{} writes {}{} ({})", api, whole ? "" : "a part of ",
                            name_part(patch.part), way));
  model_.apply(std::move(patch), rounded);
}

void TrackedImage::expect_parts(std::string_view api, std::string_view way,
                                const std::function<Texels(Part)>& read) {
  if (model_.parts().empty()) {
    throw std::logic_error("the case checks an image that it never wrote");
  }
  interop_.step(fmt::format("{} reads ({})", api, way));
  for (const auto& [part, entry] : model_.parts()) {
    const std::string what = fmt::format("{} ({})", name_part(part), to_string(spec_));
    expect_texels({api, what}, read(part), entry.now, entry.before);
  }
}

void TrackedImage::restore_in_vulkan() {
  for (const auto& [part, entry] : model_.parts()) {
    vulkan::plain_writer(spec_).write(vulkan(), {entry.now.texels, part});
  }
}

std::string TrackedImage::name_part(Part part) const {
  constexpr std::array kAspects{"the image", "the depth aspect", "the stencil aspect"};
  const std::string_view aspect = kAspects.at(static_cast<std::size_t>(part.aspect));
  return spec_.levels > 1 ? fmt::format("level {} of {}", part.level, aspect) : std::string(aspect);
}

}  // namespace interop
