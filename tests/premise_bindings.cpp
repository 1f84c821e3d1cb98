// The cases that warn if GL needs an object to be bound anew after a host wait.
#include "harness/registry.h"
#include "sequences/play.h"

namespace interop::premise_bindings {
namespace {

void left_bound(Interop& interop, sequences::Binding binding, bool dma_buf) {
  interop.answer_for_premises();
  interop.require_premise(sequences::bindings_may_stay(interop.api(), binding, dma_buf));
  interop.answer_for_premises(false);  // the script meets others, which have cases of their own
  sequences::play(interop, sequences::rereading(interop.api(), binding, dma_buf, true),
                  sequences::Unadvertised::skips_case);
}

}  // namespace

void add_cases(Registry& registry) {
  Group& group = registry.group({.name = "premise",
                                 .rules = {{"OpenGL 4.6, section 5.3.3",
                                            "Without a semaphore, a driver may need an object to "
                                            "be bound anew, and is then not blamed."}}});

  for (const Api api : kGlApis) {
    for (const sequences::Binding binding : sequences::kBindings) {
      group.add({api, word_for(binding), "left_bound"}, left_bound, binding, false);
      if (binding != sequences::Binding::buffer) {
        group.add({api, "dmabuf", word_for(binding), "left_bound"}, left_bound, binding, true);
      }
    }
  }
}

}  // namespace interop::premise_bindings
