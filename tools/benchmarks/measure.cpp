// The measurements that must be made inside one process. Prints one line for each.
#include <algorithm>
#include <chrono>
#include <cmath>
#include <functional>
#include <map>
#include <numeric>

#include "checks/directions.h"
#include "checks/image_source.h"
#include "format/own_formats.h"
#include "scenes/painters.h"
#include "vulkan/queue.h"

namespace interop::measure {
namespace {

constexpr Extent kScreen{1920, 1080};
constexpr unsigned kWarmUp = 5;

ImageSpec color_spec(Extent extent) {
  return {.format = &rgba8_format(), .extent = extent};
}

// Returns the median.
double time_each(std::string_view title, unsigned count,
                 const std::function<void(unsigned)>& step) {
  std::vector<double> times;
  for (unsigned i = 0; i < kWarmUp + count; ++i) {
    const auto start = std::chrono::steady_clock::now();
    step(i);
    times.push_back(
        std::chrono::duration<double, std::milli>(std::chrono::steady_clock::now() - start)
            .count());
  }
  times.erase(times.begin(), times.begin() + kWarmUp);
  const double mean = std::accumulate(times.begin(), times.end(), 0.0) / count;
  const double variance =
      std::accumulate(times.begin(), times.end(), 0.0,
                      [&](double sum, double t) { return sum + (t - mean) * (t - mean); }) /
      count;
  std::ranges::sort(times);
  fmt::print("{:<40} median {:8.3f} ms, mean {:8.3f} ms, deviation {:7.3f} ms\n", title,
             times[count / 2], mean, std::sqrt(variance));
  return times[count / 2];
}

// Creates, exports and imports an image, copies ready-made texels across each way, and destroys it.
void bare_round_trip(Interop& interop, const ImageSpec& spec, const Patch& patch) {
  vulkan::Image image(interop.vulkan(), spec,
                      {.sharing = opaque_sharing(interop), .mutable_format = true});
  const auto allocation = Allocation::for_object(interop, image.needs());
  image.bind(allocation->vulkan());
  gl::Texture texture(interop.gl(), spec, gl::Storage{allocation->gl()});
  vulkan::upload(image, patch);
  image.transition(vk::ImageLayout::eGeneral);
  image.release();
  interop.vulkan().queue().finish();
  gl::read_pixels(texture, {});
  gl::upload(texture, patch);
  glFinish();
  image.acquire(vk::ImageLayout::eGeneral);
  vulkan::download(image, {});
}

void copy(Interop& interop) {
  constexpr unsigned kRounds = 2000;
  const ImageSpec spec = color_spec({64, 64});
  const Patch patch = pattern(spec, {0});
  const double bare = time_each("the bare round trip", kRounds,
                                [&](unsigned /*round*/) { bare_round_trip(interop, spec, patch); });
  const double checked =
      time_each("a case that copies and checks both ways", kRounds, [&](unsigned round) {
        Interop one_case(interop.rig(), {.api = interop.api(), .seed = round});
        SharedImage image(one_case, spec);
        image.fill_in_vulkan(0);
        image.hand_to_gl();
        image.expect(gl::kReadPixels);
        cross_back(image, 1);
        one_case.settle();
      });
  fmt::print("The case costs {:.2f} times the bare round trip.\n", checked / bare);
}

void composite(Interop& interop) {
  const gl::Texture screen(interop.gl(), color_spec(kScreen));
  const scenes::Sprite whole = scenes::rectangle({}, kScreen, 0.75F);
  vulkan::Image depth(interop.vulkan(), {.format = &depth16_format(), .extent = kScreen});
  depth.allocate();

  SharedImage shared(interop, color_spec(kScreen));
  time_each(fmt::format("render_composite, shared ({})", name_of(interop.method())), 60,
            [&](unsigned frame) {
              scenes::render(shared.vulkan(), depth, scenes::cube_scene(frame));
              shared.hand_to_gl();
              scenes::draw_over({}, screen, whole, shared.gl());
              shared.hand_to_vulkan();
              glFinish();
              interop.vulkan().queue().finish();
            });

  vulkan::Image image(interop.vulkan(), color_spec(kScreen));
  image.allocate();
  gl::Texture texture(interop.gl(), color_spec(kScreen));
  time_each("render_composite, copied by the CPU", 60, [&](unsigned frame) {
    scenes::render(image, depth, scenes::cube_scene(frame));
    gl::upload(texture, {vulkan::download(image, {})});
    scenes::draw_over({}, screen, whole, texture);
    glFinish();
  });
}

void cube(Interop& interop) {
  constexpr Extent kWindow{256, 256};
  const gl::Texture screen(interop.gl(), color_spec(kWindow));
  const gl::Texture gl_depth(interop.gl(), {.format = &depth16_format(), .extent = kWindow});
  const unsigned frames = interop.rig().options().frames;
  time_each("the cube in GLES alone", frames, [&](unsigned frame) {
    scenes::render(screen, gl_depth, scenes::cube_scene(frame));
    glFinish();
  });

  interop.choose(Method::fence);
  const auto image = kDmaBufImages.make(interop, rgba8_format(), kWindow);
  vulkan::Image depth(interop.vulkan(), gl_depth.spec());
  depth.allocate();
  time_each("fenced_cube", frames, [&](unsigned frame) {
    scenes::render(image->vulkan(), depth, scenes::cube_scene(frame));
    image->hand_to_gl();
    scenes::draw(screen, scenes::rectangle({}, kWindow, {}), image->gl());
    image->hand_to_vulkan();
    glFinish();
  });
}

}  // namespace
}  // namespace interop::measure

int main(int argc, char** argv) {
  using namespace interop;
  const std::map<std::string_view, void (*)(Interop&)> parts{
      {"composite", measure::composite}, {"copy", measure::copy}, {"cube", measure::cube}};
  try {
    Rig rig({});
    Interop interop(rig, {.api = Api::gles});
    fmt::print("{}; {}\n", rig.gl_identity().name, rig.gl_identity().driver);
    for (const char* name : std::span(argv, argc).subspan(1)) {
      parts.at(name)(interop);
    }
  } catch (const std::exception& error) {
    std::fprintf(stderr, "%s\n", error.what());
    return 1;
  }
  return 0;
}
