// Vulkan renders a turning cube and exports each frame's fence; a GLES consumer waits and samples.
#include <deque>

#include "checks/image_source.h"
#include "checks/leaks.h"
#include "format/own_formats.h"
#include "gl/native_fence.h"
#include "harness/registry.h"
#include "interop/dma_buf_image.h"
#include "interop/mismatch.h"
#include "interop/remote.h"
#include "interop/shared_image.h"
#include "scenes/painters.h"

namespace interop::workload_fenced_cube {
namespace {

constexpr Extent kWindow{96, 80};
constexpr unsigned kImages = 3;
// The drivers may keep a few descriptors for frames in flight.
constexpr long kSpareFds = 8;

ImageSpec window_spec(Tiling tiling = Tiling::optimal) {
  return {.format = &rgba8_format(), .tiling = tiling, .extent = kWindow};
}

template <typename Frame>
void for_each_frame(Interop& interop, Frame frame) {
  std::optional<Growth> fds;
  for (unsigned number = 0; number < interop.rig().options().frames; ++number) {
    frame(number);
    if (number % 10 == 9) {
      const auto open = static_cast<long>(count_open_fds());
      if (!fds) {
        fds.emplace(open, kSpareFds);
      }
      fds->stepped(open);
      check(!fds->goes_on(), "{} descriptors leaked in {} frames", fds->total(), number);
    }
  }
}

class Producer {
 public:
  explicit Producer(Interop& interop)
      : depth_(interop.vulkan(), {.format = &depth16_format(), .extent = kWindow}) {
    depth_.allocate();
  }

  void render(vulkan::Image& image, unsigned frame) {
    scenes::render(image, depth_, scenes::cube_scene(frame));
  }

 private:
  vulkan::Image depth_;
};

class Consumer {
 public:
  explicit Consumer(Interop& interop) : interop_(interop), screen_(interop.gl(), window_spec()) {}

  void sample(const gl::Texture& texture) {
    scenes::draw(screen_, scenes::rectangle({}, kWindow, {}), texture);
  }
  void expect(unsigned frame) {
    expect_texels(interop_, {"GL", fmt::format("frame {}", frame)}, gl::read_pixels(screen_, {}),
                  scenes::rasterize(scenes::cube_scene(frame), kWindow));
  }

 private:
  Interop& interop_;
  gl::Texture screen_;
};

void one_process(Interop& interop, const ImageSource& source) {
  interop.require_sharing();
  interop.choose(Method::fence);
  gl::require_native_fences(interop.gl());
  std::array<std::unique_ptr<GlImage>, kImages> images;
  for (auto& image : images) {
    image = source.make(interop, rgba8_format(), kWindow);
  }
  Producer producer(interop);
  Consumer consumer(interop);
  for_each_frame(interop, [&](unsigned frame) {
    GlImage& image = *images.at(frame % kImages);
    producer.render(image.vulkan(), frame);
    image.hand_to_gl();
    consumer.sample(image.gl());
    image.hand_to_vulkan();
    consumer.expect(frame);
  });
}

void produce(Interop& interop, Line& line, std::optional<std::uint64_t> modifier) {
  Exporter exporter(interop, line);
  std::vector<std::unique_ptr<TrackedImage>> images;
  while (images.size() < kImages) {
    if (modifier) {
      images.push_back(
          std::make_unique<TrackedImage>(interop, window_spec(Tiling::modifier),
                                         dma_buf_options(interop, {.modifier = *modifier})));
      ExportedDmaBuf exported = allocate_dma_buf(images.back()->vulkan(), {*modifier});
      line.send(exported.layout, std::move(exported.fd));
    } else {
      auto image =
          std::make_unique<SharedImage>(interop, window_spec(), ShareOptions{Stage::bound});
      exporter.send(*image->allocation().vulkan());
      images.push_back(std::move(image));
    }
  }
  Producer producer(interop);
  for_each_frame(interop, [&](unsigned frame) {
    vulkan::Image& image = images.at(frame % kImages)->vulkan();
    producer.render(image, frame);
    exporter.give({.images = {{&image}}});
    exporter.take({.images = {{&image}}});
  });
}

void consume(Interop& interop, Line& line, bool dma_buf) {
  Importer importer(interop, line);
  std::deque<gl::MemoryObject> memories;
  std::vector<gl::Texture> textures;
  while (textures.size() < kImages) {
    if (dma_buf) {
      const auto [layout, fd] = line.receive<DmaBufLayout>();
      const gl::EglImage image(
          interop.gl().display(),
          gl::dma_buf_attributes(fd.get(), rgba8_format().drm_fourcc, kWindow, layout));
      textures.push_back(image.to_texture(interop.gl(), window_spec(Tiling::modifier),
                                          gl::ImageTarget::texture_2d));
    } else {
      textures.emplace_back(
          interop.gl(), window_spec(),
          gl::Storage{memories.emplace_back(importer.import(importer.receive())).name()});
    }
  }
  Consumer consumer(interop);
  for_each_frame(interop, [&](unsigned frame) {
    importer.await();
    importer.take({});
    consumer.sample(textures.at(frame % kImages));
    importer.give({});
    consumer.expect(frame);
  });
}

void two_processes(Interop& interop, bool dma_buf) {
  interop.choose(Method::fence);
  gl::require_native_fences(interop.gl());
  std::optional<std::uint64_t> modifier;
  if (dma_buf) {
    modifier = common_modifiers(interop, rgba8_format()).front();
  }
  if (Line* line = interop.as_peer()) {
    produce(interop, *line, modifier);
    return;
  }
  Peer producer = interop.start_peer();
  consume(interop, producer, dma_buf);
  producer.join();
}

}  // namespace

void add_cases(Registry& registry) {
  Group& group = registry.group(
      {.name = "workload",
       .rules = {{"EGL_ANDROID_native_fence_sync, section 3.8.1",
                  "A sync fd for each frame is enough to pace frames, in one process or two."}}});

  for (const ImageSource& source : {kOpaqueImages, kDmaBufImages}) {
    group.add({Api::gles, "fenced_cube", source.name, "one_process"}, one_process, source);
    group.add({Api::gles, "fenced_cube", source.name, "two_processes"}, two_processes,
              source.dma_buf);
  }
}

}  // namespace interop::workload_fenced_cube
