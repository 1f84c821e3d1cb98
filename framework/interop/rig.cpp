#include "interop/rig.h"

#include <cstdlib>

#include "base/errors.h"
#include "base/text.h"
#include "drm/gbm.h"
#include "vulkan/pipelines.h"

namespace interop {
namespace {

// EGL lists the GPUs all the same.
bool environment_asks_for_software_gl() {
  const char* value = std::getenv("LIBGL_ALWAYS_SOFTWARE");
  const std::string word = to_lower(value != nullptr ? value : "");
  return word == "1" || word == "true" || word == "y" || word == "yes";
}

}  // namespace

Rig::Rig(const RigOptions& options)
    : options_(options),
      instance_(options.validate),
      devices_{.force = options.force_pair,
               .wants_software_gl = environment_asks_for_software_gl()} {
  for (const auto& device : instance_.devices()) {
    devices_.vulkan.push_back(vulkan::identify(device));
  }
  std::vector<EglDevice> candidates;
  for (auto& display : gl::Display::open_all(drm::open_gbm_devices)) {
    candidates.push_back({.display = std::move(display)});
    devices_.gl.push_back(identify(candidates.back()));
  }
  pair_ = devices_.choose(options.device);
  egl_ = std::move(candidates[pair_.gl]);
  if (pair_.dma_buf_only) {
    egl_.display->withhold_opaque_fds();
  }
  vulkan_ = std::make_unique<vulkan::Device>(instance_.devices()[pair_.vulkan]);
  start_up_messages_ = instance_.take_messages();
}

gl::ContextOptions Rig::for_this_run(gl::ContextOptions options) const {
  options.threaded = options_.threaded_gl;
  options.newest = options.api == Api::gles ? options_.gles_version : 0;
  return options;
}

Identity Rig::identify(EglDevice& device) const {
  Identity identity{.name = "an EGL device", .driver = "no context"};
  // The first API that has UUIDs, or else the first that has a context.
  for (const Api api : kGlApis) {
    try {
      auto context = std::make_unique<gl::Context>(*device.display, for_this_run({.api = api}));
      Identity found = context->identify();
      if (device.contexts.empty() || found.without_uuid.empty()) {
        identity = std::move(found);
        device.contexts.clear();
        device.contexts[api] = std::move(context);
      }
      if (identity.without_uuid.empty()) {
        break;
      }
    } catch (const Skip& missing) {
      if (device.contexts.empty() && identity.unusable.empty()) {
        identity.unusable = missing.what();
      }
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
    found = egl_.contexts
                .emplace(api, std::make_unique<gl::Context>(display(), for_this_run({.api = api})))
                .first;
  }
  found->second->make_current();
  return *found->second;
}

}  // namespace interop
