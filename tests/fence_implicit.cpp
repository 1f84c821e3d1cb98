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

// No specification of GL or EGL obliges a driver to look at a dma-buf's fences, or to add its own.
// Only wrong data refutes that: the case itself meets any other fault.
Premise wins(Interop& interop, std::string_view claim, void (*race)(Interop&, const ImageSource&)) {
  return {fmt::format("{} {}", name_of(interop.api()), claim), [race](Interop& trial) {
            trial.choose(Method::implicit);
            try {
              for (unsigned round = 0; round < kExperimentRounds; ++round) {
                race(trial, kDmaBufImages);
              }
            } catch (const Mismatch&) {
              throw;
            } catch (const Failure&) {
              return;
            }
          }};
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

void rest_on_waiting(Interop& interop) {
  interop.gl().display().require("EGL_EXT_image_dma_buf_import");
  interop.require_premise(
      wins(interop, "waits for the fences in a dma-buf", slow_writer_towards_gl));
}

void to_gl(Interop& interop) {
  interop.require_sharing();
  interop.answer_for_premises();
  rest_on_waiting(interop);
  run_race(interop, {"", slow_writer_towards_gl}, kDmaBufImages, Method::implicit);
}

void implicit_race(Interop& interop, const Race& race) {
  interop.require_sharing();
  rest_on_waiting(interop);
  if (race.run == slow_gl_writer) {
    interop.answer_for_premises();
  }
  interop.require_premise(
      wins(interop, "puts the fence of a flush into a dma-buf", slow_gl_writer));
  run_race(interop, race, kDmaBufImages, Method::implicit);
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
    group.add({api, "dmabuf", "implicit", "to_gl"}, to_gl);
    for (const Race& race : kRaces) {
      group.add({api, "dmabuf", "implicit", "slow", race}, implicit_race, race);
      group.add({api, "dmabuf", "in_dmabuf", "slow", race}, run_race, race, kDmaBufImages,
                Method::dma_buf_fences);
    }
  }
}

}  // namespace interop::fence_implicit
