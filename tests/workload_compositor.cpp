// A Vulkan client in a second process presents a ring of dma-bufs. A GLES compositor blends each
// over a video frame, and sends a release fence back.
#include <libdrm/drm_fourcc.h>

#include "format/own_formats.h"
#include "gl/native_fence.h"
#include "harness/registry.h"
#include "interop/delay.h"
#include "interop/mismatch.h"
#include "interop/yuv_image.h"
#include "scenes/painters.h"

namespace interop::workload_compositor {
namespace {

constexpr unsigned kRing = 3;
constexpr Offset kWindowCorner{21, 9};
constexpr float kOpacity = 0.75F;
// Each side is late once in so many frames. Otherwise a GPU would be done before any fence matters.
constexpr unsigned kLateEvery = 32;

ImageSpec window_spec() {
  return {.format = &rgba8_format(), .tiling = Tiling::modifier, .extent = {80, 56}};
}

// As a swapchain does, it lets Vulkan choose among those with which it can render.
std::vector<std::uint64_t> usable_modifiers(Interop& interop) {
  std::vector<std::uint64_t> modifiers = common_modifiers(interop, rgba8_format());
  std::erase_if(modifiers, [&](std::uint64_t modifier) {
    try {
      return !vulkan::Image(interop.vulkan(), window_spec(), dma_buf_options(interop, {modifier}))
                  .allows(Use::render);
    } catch (const Skip&) {
      return true;
    }
  });
  require(!modifiers.empty(), "Vulkan renders with none of the modifiers that EGL lists");
  return modifiers;
}

struct ClientBuffer {
  ClientBuffer(Interop& interop, const vulkan::ImageOptions& options)
      : image(interop.vulkan(), window_spec(), options) {
    presented.open_in_vulkan(interop.vulkan());
    released.open_in_vulkan(interop.vulkan());
  }

  vulkan::Image image;
  Gate presented{Method::sync_semaphore};
  Gate released{Method::sync_semaphore};
};

// It runs ahead of the compositor for as long as it has a free buffer.
void run_client(Interop& interop, Line& line) {
  const std::vector<std::uint64_t> modifiers = usable_modifiers(interop);
  vulkan::ImageOptions options = dma_buf_options(interop, {modifiers.back()});
  options.other_modifiers = {modifiers.begin(), modifiers.end() - 1};
  std::deque<ClientBuffer> ring;
  while (ring.size() < kRing) {
    ExportedDmaBuf exported =
        allocate_dma_buf(ring.emplace_back(interop, options).image, modifiers);
    line.send(exported.layout, std::move(exported.fd));
  }
  vulkan::Image depth(interop.vulkan(),
                      {.format = &depth16_format(), .extent = window_spec().extent});
  depth.allocate();
  Delay delay(interop, Side::vulkan);
  const unsigned frames = interop.rig().options().frames;
  for (unsigned frame = 0; frame < frames + kRing; ++frame) {
    ClientBuffer& buffer = ring[frame % kRing];
    const Cargo cargo{.images = {{&buffer.image}}};
    if (frame >= kRing) {
      buffer.released.sync_fd = line.receive().fd;
      buffer.released.vulkan_takes(cargo);
    }
    if (frame < frames) {
      if (frame % kLateEvery == 0) {
        delay.record();
      }
      scenes::render(buffer.image, depth, scenes::cube_scene(frame));
      buffer.presented.vulkan_gives(cargo);
      line.send({}, std::move(buffer.presented.sync_fd));
    }
  }
}

// One decoded frame, and the RGB that this driver makes of it.
struct VideoFrame {
  VideoFrame(Interop& interop, const YuvFormat& format)
      : planes(interop, format, kYuvExtent),
        frame(planes.fill(0)),
        texture(planes.import(yuv_hints(kBt709Narrow))),
        rgb(frame.rgb(texture.expect(frame, kBt709Narrow))) {}

  YuvPlanes planes;
  YuvFrame frame;
  YuvTexture texture;
  Reference rgb;
};

Reference composition(const Reference& video, const scenes::Sprite& window, unsigned frame) {
  Reference picture = video;
  scenes::draw(picture, window, scenes::rasterize(scenes::cube_scene(frame), window_spec().extent));
  // Blending adds to the doubt about the video under the window.
  for (std::size_t i = 0; i < picture.texels.count(); ++i) {
    if (Value slack = picture.slack->value(i); slack != video.slack->value(i)) {
      const Value under = video.slack->value(i);
      std::ranges::transform(slack, under, slack.begin(), std::plus());
      picture.slack->set(i, slack);
    }
  }
  return picture;
}

void run_compositor(Interop& interop, const YuvFormat& format) {
  gl::Context& context = interop.gl();
  const std::array<VideoFrame, 2> video{{{interop, format}, {interop, format}}};
  Peer client = interop.start_peer();
  std::vector<gl::Texture> windows;
  while (windows.size() < kRing) {
    const auto [layout, fd] = client.receive<DmaBufLayout>();
    const gl::EglImage image(
        context.display(),
        gl::dma_buf_attributes(fd.get(), rgba8_format().drm_fourcc, window_spec().extent, layout));
    windows.push_back(image.to_texture(context, window_spec(), gl::ImageTarget::texture_2d));
  }
  gl::Texture screen(context, {.format = &rgba8_format(), .extent = kYuvExtent});
  const scenes::Sprite window = scenes::rectangle(kWindowCorner, window_spec().extent, kOpacity);
  Gate gate(Method::sync_semaphore);
  Delay delay(interop, Side::gl);
  for (unsigned frame = 0; frame < interop.rig().options().frames; ++frame) {
    const VideoFrame& background = video.at(frame % video.size());
    background.texture.draw_into(screen);
    gate.sync_fd = client.receive().fd;
    gate.gl_takes(context, {});
    if (frame % kLateEvery == kRing) {
      delay.record();
    }
    scenes::draw(screen, window, windows[frame % kRing]);
    gate.gl_gives(context, {});
    // Before the read, so that only the fence keeps the client off the buffer.
    client.send({}, std::move(gate.sync_fd));
    expect_texels(interop, {"GL", fmt::format("frame {}", frame)}, gl::read_pixels(screen, {}),
                  composition(background.rgb, window, frame));
  }
  client.join();
}

void composite(Interop& interop, const YuvFormat& format) {
  if (Line* line = interop.as_peer()) {
    run_client(interop, *line);
    return;
  }
  gl::require_native_fences(interop.gl());
  run_compositor(interop, format);
}

}  // namespace

void add_cases(Registry& registry) {
  Group& group = registry.group(
      {.name = "workload",
       .rules = {{"EGL_ANDROID_native_fence_sync, section 3.8.1",
                  "An acquire fence and a release fence are enough to pass a ring of dma-bufs "
                  "between a client and a compositor."}}});

  group.add({Api::gles, "compositor", "planar_video"}, composite,
            parse_yuv_format("NV12", DRM_FORMAT_NV12, "420:Y8/U8V8"));
  group.add({Api::gles, "compositor", "packed_video"}, composite,
            parse_yuv_format("YUYV", DRM_FORMAT_YUYV, "422:Y8U8Y8V8"));
}

}  // namespace interop::workload_compositor
