// One process exports, and another imports the descriptor that it gets over a Unix socket.
#include "checks/directions.h"
#include "format/own_formats.h"
#include "harness/registry.h"
#include "interop/mismatch.h"
#include "interop/remote.h"

namespace interop::cross_process {
namespace {

constexpr std::size_t kBufferSize = 4099;

struct Setup {
  Route route;
  std::optional<Tiling> tiling;  // of an image; without it, a buffer
  bool exporter_exits;

  [[nodiscard]] ImageSpec spec() const {
    return {.format = &rgba8_format(), .tiling = tiling.value()};
  }
};

template <typename Object, typename RecordWrite>
void serve(Interop& interop, Line& line, Object& object, const Cargo& cargo, bool exits,
           RecordWrite record_write) {
  Exporter exporter(interop, line);
  exporter.send(*object.allocation().vulkan());
  object.fill_in_vulkan(0);
  exporter.give(cargo);
  if (!exits) {
    exporter.take(cargo);
    record_write();
    object.expect_in_vulkan();
  }
}

void export_side(Interop& interop, Line& line, const Setup& setup) {
  if (setup.tiling) {
    SharedImage image(interop, setup.spec(), {Stage::bound});
    serve(interop, line, image, {.images = {{&image.vulkan()}}}, setup.exporter_exits,
          [&] { image.model().apply(pattern(image.spec(), image.pass(1)), false); });
  } else {
    SharedBuffer buffer(interop, kBufferSize, {Stage::created});
    buffer.bind_with_room();
    serve(interop, line, buffer, {.buffers = {{&buffer.vulkan()}}}, setup.exporter_exits,
          [&] { buffer.record_write("The other process", "copy", buffer.pattern(1)); });
  }
}

// Both processes draw the same seed, so each knows the other's patterns.
void import_side(Interop& interop, Line& line, const Setup& setup,
                 const std::function<void()>& before_import) {
  const std::uint32_t seed = interop.next_seed();
  Importer importer(interop, line);
  Importer::Offer offer = importer.receive();
  importer.await();
  before_import();
  const gl::MemoryObject memory = importer.import(std::move(offer));
  const gl::Storage storage{memory.name(), 0, setup.route.entry_points};
  const Reading reading{"GL", "the other process's memory"};
  if (setup.tiling) {
    gl::Texture texture(interop.gl(), setup.spec(), storage);
    const Cargo cargo{.images = {{.gl = texture.name()}}};
    importer.take(cargo);
    expect_texels(interop, reading, gl::fetch(texture, {}),
                  {pattern(setup.spec(), {0, seed}).texels});
    gl::upload(texture, pattern(setup.spec(), {1, seed}));
    expect_texels(interop, reading, gl::fetch(texture, {}),
                  {pattern(setup.spec(), {1, seed}).texels});
    importer.give(cargo);
  } else {
    const gl::Buffer buffer(interop.gl(), kBufferSize, storage);
    const Cargo cargo{.buffers = {{.gl = buffer.name()}}};
    importer.take(cargo);
    Texels bytes(raw_format(1).layout(), {kBufferSize});
    gl::buffer_readers().front().read(buffer, {bytes.data(), kBufferSize});
    expect_texels(interop, reading, bytes, {noise(bytes.layout(), bytes.extent(), {0, seed})});
    gl::buffer_writers().front().write(buffer,
                                       noise(bytes.layout(), bytes.extent(), {1, seed}).bytes());
    importer.give(cargo);
  }
  glFinish();
}

void share(Interop& interop, const Setup& setup) {
  if (Line* line = interop.as_peer()) {
    export_side(interop, *line, setup);
    return;
  }
  Peer exporter = interop.start_peer();
  import_side(interop, exporter, setup, [&] {
    if (setup.exporter_exits) {
      exporter.join();
      interop.step("the exporter has exited");
    }
  });
  if (!setup.exporter_exits) {
    exporter.join();
  }
}

}  // namespace

void add_cases(Registry& registry) {
  Group& group = registry.group(
      {.name = "cross_process",
       .summary = "A second process exports an image or a buffer and sends the descriptor over a "
                  "Unix socket. Data crosses "
                  "both ways, and the memory is still there when the exporter has exited.",
       .rules = {{"EXT_external_objects, sections 4.2.1 and 6.1",
                  "Memory may be imported wherever the device and driver UUIDs match, in any "
                  "process."}}});

  for (const Route route : kRoutes) {
    for (const bool exits : {false, true}) {
      const char* when = exits ? "exporter_exited" : "both_ways";
      for (const Tiling tiling : kTilings) {
        group.add({tiling, route.api, route.entry_name(), "image", when}, share,
                  Setup{route, tiling, exits});
      }
      group.add({route.api, route.entry_name(), "buffer", when}, share, Setup{route, {}, exits});
    }
  }
}

}  // namespace interop::cross_process
