#include "interop/shared_image.h"

#include "base/errors.h"
#include "format/bit_order.h"

namespace interop {
namespace {

vulkan::ImageOptions options_for_gl(Interop& interop, const ImageSpec& spec) {
  const vulkan::Sharing sharing = opaque_sharing(interop);
  gl::require_texture(interop.gl(), spec);
  gl::require_tiling(interop.gl(), spec);
  // EXT_external_objects, issue 17.
  const bool has_views = interop.gl().meets(gl::kNeedsViews);
  return {.sharing = sharing, .mutable_format = has_views};
}

}  // namespace

SharedImage::SharedImage(Interop& interop, const ImageSpec& spec, const ShareOptions& options,
                         AnyBitOrder /*tag*/)
    : TrackedImage(interop, spec, options_for_gl(interop, spec)),
      entry_points_(options.entry_points) {
  if (options.stage >= Stage::bound) {
    bind(Allocation::for_object(interop, vulkan().needs()));
  }
  if (options.stage == Stage::imported) {
    import();
  }
}

SharedImage::SharedImage(Interop& interop, const ImageSpec& spec, const ShareOptions& options)
    : SharedImage(interop, spec, options, AnyBitOrder{}) {
  if (spec.format->open_bit_order && !interop.control()) {
    require_bit_order();
  }
}

SharedImage::~SharedImage() {
  // Deleting what GL still uses is legal, but it is the lifetime group's question, not every
  // case's.
  glFinish();
}

void SharedImage::require_bit_order() {
  SharedImage probe(interop(), {.format = spec().format, .tiling = spec().tiling}, {},
                    AnyBitOrder{});
  vulkan::upload(probe.vulkan(), pattern(probe.spec(), probe.pass(0)));
  probe.hand_to_gl();
  gl::upload(probe.gl(), {Texels(spec().format->layout(), probe.spec().extent, kTelltaleColor)});
  probe.hand_to_vulkan();
  const auto order = other_bit_order(vulkan::download(probe.vulkan(), {}));
  require(!order, "{} has no format for {}: it stores GL_{} in the order {}",
          name_of(interop().gl().api()), spec().format->name, spec().format->gl.name,
          order.value_or(""));
}

void SharedImage::bind(std::shared_ptr<Allocation> allocation, vk::DeviceSize offset) {
  allocation_ = std::move(allocation);
  offset_ = offset;
  vulkan().bind(allocation_->vulkan(), offset);
}

void SharedImage::import() {
  if (interop().control()) {
    texture_.emplace(interop().gl(), spec());
  } else {
    texture_.emplace(interop().gl(), spec(),
                     gl::Storage{allocation_->gl(), offset_, entry_points_});
  }
  interop().step(offset_ == 0 ? "GL imports the image"
                              : fmt::format("GL imports the image at offset {}", offset_));
}

gl::Texture& SharedImage::gl() {
  texture_.value().move_to(interop().gl());
  return *texture_;
}

gl::Texture SharedImage::exchange_gl(gl::Texture other) {
  return std::exchange(gl(), std::move(other));
}

void SharedImage::free_vulkan() {
  vulkan_.reset();
  allocation_->free_vulkan();
  interop().step("Vulkan destroys the image and frees the memory");
}

bool SharedImage::allows_gl_use(Use use) {
  const Requirement* requirement =
      requirement_for(spec().format->support(interop().gl().api()), use);
  return (requirement == nullptr || interop().gl().meets(*requirement)) && vulkan().allows(use);
}

void SharedImage::require_gl_use(Use use) {
  gl::require_use(interop().gl(), *spec().format, use);
  if (vulkan_) {
    vulkan_->require(use);
  }
}

void SharedImage::write(const gl::Writer& writer, Patch patch) {
  require_gl_use(writer.use);
  writer.write(gl(), patch);
  record_write("GL", writer.name, std::move(patch), writer.rounds);
}

void SharedImage::fill(const gl::Writer& writer, unsigned pass_number) {
  for (const Part part : spec().parts()) {
    write(writer, writer.content(spec(), pass(pass_number), part));
  }
}

void SharedImage::expect(const gl::Reader& reader) {
  require_gl_use(reader.use);
  expect_parts("GL", reader, gl());
}

void SharedImage::add_to(Cargo& cargo) {
  cargo.images.push_back({&vulkan(), gl().name()});
}

void SharedImage::carry_to_gl() {
  if (!model().parts().empty()) {
    expect_in_vulkan();
  }
  for (const auto& [part, entry] : model().parts()) {
    write(gl::plain_writer(spec()), {entry.now.texels, part});
  }
}

void SharedImage::carry_to_vulkan() {
  expect_in_gl();
  restore_in_vulkan();
}

}  // namespace interop
