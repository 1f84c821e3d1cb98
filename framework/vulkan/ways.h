// Vulkan's ways to write and read an image. Writers only record; readers wait for the queue.
#pragma once

#include "vulkan/image.h"

namespace interop::vulkan {

using Writer = interop::Writer<Image>;
using Reader = interop::Reader<Image>;

void upload(Image& image, const Patch& patch);
void clear(Image& image, const Patch& patch);
void render(Image& image, const Patch& patch);
void store(Image& image, const Patch& patch);
// One layer, inside a render pass; and a whole one, as the pass begins.
void clear_attachment(Image& image, const Patch& patch);
void clear_on_load(Image& image, const Patch& patch);

Texels download(Image& image, Part part);
Texels fetch(Image& image, Part part);
Texels fetch_slice(Image& image, Part part, unsigned z);
// Level 0 of a 2D depth or stencil image: see format/depth_probe.h.
Texels read_by_testing(Image& image, Part part);

inline constexpr Writer kUpload{"copy", Use::transfer, upload};
inline constexpr Writer kClear{
    .name = "clear", .use = Use::transfer, .write = clear, .rounds = true, .clears = true};
inline constexpr Writer kRender{
    .name = "render", .use = Use::render, .write = render, .rounds = true};
inline constexpr Writer kStore{
    .name = "store", .use = Use::storage, .write = store, .rounds = true};
inline constexpr std::array kWriters{kUpload, kClear, kRender, kStore};

inline constexpr Reader kDownload{"copy", Use::transfer, download};
inline constexpr Reader kFetch{"fetch", Use::sample, fetch, false, fetch_slice};
inline constexpr Reader kTest{
    .name = "test", .use = Use::render, .read = read_by_testing, .rounds = true};

// The plainest ways that suit an image: copies, unless it has several samples or lacks that usage.
inline const Writer& plain_writer(const Image& image) {
  if (image.spec().samples == 1 && image.allows(Use::transfer)) {
    return kUpload;
  }
  return image.spec().samples > 1 || image.allows(Use::render) ? kRender : kStore;
}
inline const Reader& plain_reader(const Image& image) {
  return image.spec().samples == 1 && image.allows(Use::transfer) ? kDownload : kFetch;
}

}  // namespace interop::vulkan
