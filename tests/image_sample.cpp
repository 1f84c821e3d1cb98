// Vulkan writes an image, and GL reads every texel.
#include <algorithm>

#include "checks/directions.h"
#include "format/filtering.h"
#include "harness/registry.h"
#include "interop/mismatch.h"

namespace interop::image_sample {
namespace {

void write_over_stale(SharedImage& image, const vulkan::Writer& writer) {
  image.fill_in_vulkan(0);
  image.fill(writer, 1);
  image.hand_to_gl();
}

void sample_filtered(Interop& interop, const ImageSpec& spec, const vulkan::Writer& writer) {
  SharedImage image(interop, spec);
  write_over_stale(image, writer);
  image.require_gl_use(Use::filter);
  interop.step("GL reads (filter)");
  const Texels actual = gl::filter(image.gl(), {});
  const Reference& written = image.model().parts().at({}).now;
  if (!spec.format->layout().has(Numeric::srgb) ||
      !wrong_texels(actual, filtered_then_decoded(written)).empty()) {
    expect_texels(interop, {"GL", "the image, filtered at the corners between texels"}, actual,
                  filtered_at_corners(written));
  }
}

// GLES clamps what glReadPixels returns to [0, 1] (3.2, section 16.1), and EXT_render_snorm does
// not say whether that holds for SNORM buffers. Either is right, if it is done throughout.
void read_snorm_pixels(Interop& interop, const ImageSpec& spec, const vulkan::Writer& writer) {
  SharedImage image(interop, spec);
  write_over_stale(image, writer);
  image.require_gl_use(Use::render);
  interop.step("GL reads (read_pixels)");
  const Texels actual = gl::read_pixels(image.gl(), {});
  const ImageModel::Entry& written = image.model().parts().at({});
  Reference clamped = written.now;
  for (std::size_t i = 0; i < clamped.texels.count(); ++i) {
    Value value = clamped.texels.value(i);
    std::ranges::transform(value, value.begin(), [](double v) { return std::max(v, 0.0); });
    clamped.texels.set(i, value);
  }
  if (!wrong_texels(actual, clamped).empty()) {
    expect_texels(interop, {"GL", "the image"}, actual, written.now, written.before);
  }
}

// A driver must not clear or lay out anew the memory that it is given.
void written_before_import(Interop& interop, const ImageSpec& spec) {
  SharedImage image(interop, spec, {.stage = Stage::bound});
  image.fill_in_vulkan(0);
  image.expect_in_vulkan();
  image.import();
  image.hand_to_gl();
  image.expect_in_gl();
}

// What GL has read once must not come from a cache the second time.
void rewritten(Interop& interop, const ImageSpec& spec) {
  SharedImage image(interop, spec);
  for (unsigned pass = 0; pass < 2; ++pass) {
    image.fill_in_vulkan(pass);
    image.hand_to_gl();
    image.expect_in_gl();
    image.hand_to_vulkan();
  }
  image.expect_in_vulkan();
}

}  // namespace

void add_cases(Registry& registry) {
  Group& group = registry.group(
      {.name = "image_sample",
       .summary = "Vulkan writes an image in each of its ways, and GL reads every texel in each of "
                  "its own.",
       .rules = {{"EXT_external_objects, chapter 8",
                  "A texture in a memory object acts as an ordinary texture whose data lies in "
                  "that memory."},
                 {"OpenGL 4.6, section 8.24", "Sampling an sRGB texture decodes it."}}});

  registry.for_matrix([&](const ImageSpec& spec, Api api) {
    for (const vulkan::Writer& writer : vulkan::kWriters) {
      for (const gl::Reader& reader : gl::kReaders) {
        if (!possible(*spec.format, api, reader.use)) {
          continue;
        }
        if (api == Api::gles && reader.read == gl::read_pixels &&
            spec.format->layout().has(Numeric::snorm)) {
          group.add({spec, api, writer, reader}, read_snorm_pixels, spec, writer);
        } else {
          group.add({spec, api, writer, reader}, sample_in_gl, spec,
                    Route{api, gl::EntryPoints::bind}, writer, reader);
        }
      }
      if (possible(*spec.format, api, Use::filter)) {
        group.add({spec, api, writer, "filter"}, sample_filtered, spec, writer);
      }
    }
    group.add({spec, api, "before_import"}, written_before_import, spec);
    group.add({spec, api, "rewritten"}, rewritten, spec);
  });
}

}  // namespace interop::image_sample
