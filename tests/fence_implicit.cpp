// The fences travel in the dma-buf, as under compositors without explicit synchronisation.
#include "checks/directions.h"
#include "checks/races.h"
#include "harness/registry.h"
#include "interop/delay.h"
#include "interop/mismatch.h"

namespace interop::fence_implicit {
namespace {

// A driver without implicit synchronisation must not win every race by luck.
constexpr unsigned kExperimentRounds = 3;

// A driver may give up implicit synchronisation for good in a context that has used a fence fd.
void open_untouched_context(Interop& interop) {
  interop.open_context({.api = interop.api()});
}

// No specification of GL or EGL obliges a driver to look at a dma-buf's fences, or to add its own.
// Only wrong data refutes that: the case itself meets any other fault.
// Compositors rely on it for GBM's buffers. Vulkan may mark its own for explicit fences only.
Premise wins(Interop& interop, std::string_view claim, const ImageSource& source,
             void (*race)(Interop&, const ImageSource&)) {
  return {fmt::format("{} {}{}", name_of(interop.api()), claim, source.from_gbm ? " from GBM" : ""),
          [race, source](Interop& trial) {
            open_untouched_context(trial);
            trial.choose(Method::implicit);
            try {
              for (unsigned round = 0; round < kExperimentRounds; ++round) {
                race(trial, source);
              }
            } catch (const Mismatch&) {
              throw;
            } catch (const Failure&) {
              return;
            }
          },
          source.from_gbm ? "wlroots" : ""};
}

// Only towards GL, so that it runs where GL waits for a dma-buf's fences but adds none.
void slow_writer_towards_gl(Interop& interop, const ImageSource& source) {
  VulkanDelay delay(interop);
  // The first round compiles the shaders, which delays the reader.
  for (unsigned round = 0; round < 3; ++round) {
    const auto image = source.make(interop, rgba8_format(), kOddExtent);
    delay.record();
    cross_to_gl(*image);
  }
}

void rest_on_waiting(Interop& interop, const ImageSource& source) {
  interop.gl().display().require("EGL_EXT_image_dma_buf_import");
  interop.require_premise(
      wins(interop, "waits for the fences in a dma-buf", source, slow_writer_towards_gl));
}

void to_gl(Interop& interop, const ImageSource& source) {
  interop.require_sharing();
  interop.answer_for_premises();
  rest_on_waiting(interop, source);
  open_untouched_context(interop);
  run_race(interop, {"", slow_writer_towards_gl}, source, Method::implicit);
}

void implicit_race(Interop& interop, const Race& race, const ImageSource& source) {
  interop.require_sharing();
  rest_on_waiting(interop, source);
  interop.answer_for_premises(race.run == slow_gl_writer);
  interop.require_premise(
      wins(interop, "puts the fence of a flush into a dma-buf", source, slow_gl_writer));
  open_untouched_context(interop);
  run_race(interop, race, source, Method::implicit);
}

}  // namespace

void add_cases(Registry& registry) {
  Group& group = registry.group(
      {.name = "fence",
       .rules = {
           {"Linux, Buffer Sharing and Synchronization",
            "Among users that synchronise implicitly, a sync file that is imported into a dma-buf "
            "holds back the later ones, and an exported one signals after the earlier ones."}}});

  for (const Api api : kGlApis) {
    group.add({api, "dmabuf", "implicit", "to_gl"}, to_gl, kDmaBufImages);
    group.add({api, "gbm", "implicit", "to_gl"}, to_gl, kGbmImages);
    for (const Race& race : kRaces) {
      group.add({api, "dmabuf", "implicit", "slow", race}, implicit_race, race, kDmaBufImages);
      if (race.run == slow_gl_writer) {
        group.add({api, "gbm", "implicit", "slow", race}, implicit_race, race, kGbmImages);
      }
      group.add({api, "dmabuf", "in_dmabuf", "slow", race}, run_race, race, kDmaBufImages,
                Method::dma_buf_fences);
    }
  }
}

}  // namespace interop::fence_implicit
