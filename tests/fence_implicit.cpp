// The fences travel in the dma-buf, as under compositors without explicit synchronisation.
#include "harness/script_cases.h"

namespace interop::fence_implicit {
namespace {

using sequences::DmaBuf;
using sequences::PlainRace;

// The plainest race with each side late is the one case that reports its premise.
Case implicit_case(CaseName name, const PlainRace& race, DmaBuf dma_buf) {
  Case test = race_case(std::move(name), race, Method::implicit, dma_buf);
  const bool towards_gl = race.name == sequences::kOnlyTowardsGl.name;
  if (towards_gl || race.name == sequences::kSlowGlWriter.name) {
    test.body = [=, body = test.body](Interop& interop) {
      interop.answer_for(sequences::synchronises_implicitly(interop.api(),
                                                            towards_gl ? Side::vulkan : Side::gl,
                                                            dma_buf.by == DmaBuf::Allocator::gbm)
                             .claim);
      body(interop);
    };
  }
  return test;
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
    const DmaBuf from_gbm{.by = DmaBuf::Allocator::gbm};
    const PlainRace& one_way = sequences::kOnlyTowardsGl;
    group.cases.push_back(implicit_case({api, "dmabuf", "implicit", "to_gl"}, one_way, {}));
    group.cases.push_back(implicit_case({api, "gbm", "implicit", "to_gl"}, one_way, from_gbm));
    for (const PlainRace& race : sequences::kPlainRaces) {
      group.cases.push_back(implicit_case({api, "dmabuf", "implicit", "slow", race}, race, {}));
      if (race.name == sequences::kSlowGlWriter.name) {
        group.cases.push_back(
            implicit_case({api, "gbm", "implicit", "slow", race}, race, from_gbm));
      }
      group.cases.push_back(race_case({api, "dmabuf", "in_dmabuf", "slow", race}, race,
                                      Method::dma_buf_fences, DmaBuf{}));
    }
  }
}

}  // namespace interop::fence_implicit
