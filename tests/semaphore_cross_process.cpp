// Semaphores pace frames between a Vulkan process and a GL process.
#include "format/own_formats.h"
#include "harness/registry.h"
#include "interop/delay.h"
#include "interop/mismatch.h"
#include "interop/remote.h"
#include "interop/shared_image.h"

namespace interop::semaphore_cross_process {
namespace {

constexpr unsigned kFrames = 40;
constexpr unsigned kFramesPerDelay = 10;

void produce(Interop& interop, Line& line, const ImageSpec& spec) {
  SharedImage image(interop, spec, {Stage::bound});
  Delay delay(interop, Side::vulkan);
  Exporter exporter(interop, line);
  exporter.send(*image.allocation().vulkan());
  const Cargo cargo{.images = {{&image.vulkan()}}};
  for (unsigned frame = 0; frame < kFrames; ++frame) {
    if (frame % kFramesPerDelay == 1) {
      delay.record();
    }
    image.fill_in_vulkan(2 * frame);
    exporter.give(cargo);
    exporter.take(cargo);
    image.model().apply(pattern(spec, image.pass(2 * frame + 1)), /*rounded=*/true);
    image.expect_in_vulkan();
  }
}

// Both processes draw the same seed, so each knows the other's patterns.
void consume(Interop& interop, Line& line, const ImageSpec& spec) {
  const std::uint32_t seed = interop.next_seed();
  Importer importer(interop, line);
  const gl::MemoryObject memory = importer.import(importer.receive());
  gl::Texture texture(interop.gl(), spec, gl::Storage{memory.name()});
  Delay delay(interop, Side::gl);
  const Cargo cargo{.images = {{.gl = texture.name()}}};
  for (unsigned frame = 0; frame < kFrames; ++frame) {
    importer.await();
    importer.take(cargo);
    expect_texels(interop, {"GL", fmt::format("frame {} of the other process", frame)},
                  gl::fetch(texture, {}), {pattern(spec, {2 * frame, seed}).texels});
    if (frame % kFramesPerDelay == 2) {
      delay.record();
    }
    gl::draw(texture, pattern(spec, {2 * frame + 1, seed}));
    importer.give(cargo);
  }
  glFinish();
}

void frames(Interop& interop, Method method) {
  interop.choose(method);
  const ImageSpec spec{.format = &rgba8_format()};
  if (Line* line = interop.as_peer()) {
    produce(interop, *line, spec);
    return;
  }
  Gate(method).open_in_vulkan(interop.vulkan());  // skips without starting a process
  Peer producer = interop.start_peer();
  consume(interop, producer, spec);
  producer.join();
}

}  // namespace

void add_cases(Registry& registry) {
  Group& group = registry.group(
      {.name = "semaphore",
       .rules = {{"EXT_external_objects, section 4.2.1",
                  "A semaphore may be imported wherever the UUIDs match, in any process."}}});

  for (const Api api : kGlApis) {
    group.add({api, "cross_process", "binary"}, frames, Method::semaphore);
    group.add({api, "cross_process", "timeline"}, frames, Method::timeline);
  }
}

}  // namespace interop::semaphore_cross_process
