#include "interop/rig.h"

#include "base/errors.h"
#include "vulkan/pipelines.h"

namespace interop {

Rig::Rig(const RigOptions& options) : options_(options), instance_(options.validate) {
  for (const auto& device : instance_.devices()) {
    devices_.vulkan.push_back(vulkan::identify(device));
  }
  std::vector<EglDevice> candidates;
  for (auto& display : gl::Display::open_all()) {
    candidates.push_back({.display = std::move(display)});
    devices_.gl.push_back(identify(candidates.back()));
  }
  pair_ = devices_.choose(options.device);
  egl_ = std::move(candidates[pair_.gl]);
  vulkan_ = std::make_unique<vulkan::Device>(instance_.devices()[pair_.vulkan]);
}

Identity Rig::identify(EglDevice& device) {
  Identity identity{.name = "an EGL device", .driver = "no context"};
  for (const Api api : kGlApis) {
    try {
      auto context = std::make_unique<gl::Context>(*device.display, gl::ContextOptions{.api = api});
      identity = context->identify();
      if (identity.unusable.empty()) {
        device.contexts[api] = std::move(context);
        break;
      }
    } catch (const Skip& missing) {
      identity.unusable = identity.unusable.empty() ? missing.what() : identity.unusable;
    }
  }
  return identity;
}

void Rig::delete_shaders() {
  vulkan_->pipelines().clear();
  for (const auto& [api, context] : egl_.contexts) {
    context->delete_programs();
  }
}

gl::Context& Rig::context(Api api) {
  auto found = egl_.contexts.find(api);
  if (found == egl_.contexts.end()) {
    found =
        egl_.contexts
            .emplace(api, std::make_unique<gl::Context>(display(), gl::ContextOptions{.api = api}))
            .first;
  }
  found->second->make_current();
  return *found->second;
}

}  // namespace interop
