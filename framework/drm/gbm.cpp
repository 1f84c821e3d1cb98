#include "drm/gbm.h"

#include "base/errors.h"

#if INTEROP_HAS_GBM
#include <dlfcn.h>
#include <fcntl.h>
#include <gbm.h>

#include "base/on_exit.h"
#include "drm/modifier_name.h"
#include "drm/sync_file.h"
#include "drm/vgem.h"
#include "format/rows.h"

#define GBM(name) reinterpret_cast<decltype(&(name))>(gbm_function(#name))

namespace interop::drm {
namespace {

void* gbm_function(const char* name) {
  // It stays loaded, as the driver that it loads does.
  static void* const kLibrary = dlopen("libgbm.so.1", RTLD_LAZY);
  require(kLibrary != nullptr, "GBM is missing (Debian: libgbm1)");
  void* function = dlsym(kLibrary, name);
  require(function != nullptr, "GBM lacks {}", name);
  return function;
}

class GbmBuffer : public Buffer {
 public:
  GbmBuffer(UniqueFd node, const ImageSpec& spec, std::uint64_t modifier)
      : spec_(spec),
        node_(std::move(node)),
        device_(GBM(gbm_create_device)(node_.get()), GBM(gbm_device_destroy)),
        object_(nullptr, GBM(gbm_bo_destroy)) {
    require(device_ != nullptr, "GBM has no back end for the device");
    const auto [width, height, depth] = spec.extent;
    const std::uint32_t fourcc = spec.format->drm_fourcc;
    const bool implicit = modifier == DmaBufLayout::kImplicit;
    object_.reset(
        implicit ? GBM(gbm_bo_create)(device_.get(), width, height, fourcc, GBM_BO_USE_RENDERING)
                 : GBM(gbm_bo_create_with_modifiers)(device_.get(), width, height, fourcc,
                                                     &modifier, 1));
    require(object_ != nullptr, "GBM makes no such buffer of {}", spec.format->name);
    const std::uint64_t chosen = GBM(gbm_bo_get_modifier)(object_.get());
    check(implicit || chosen == modifier, "GBM was asked for the modifier {}, and chose {}",
          modifier_name(modifier), modifier_name(chosen));
    // Without a modifier, an importer is told of no planes that the driver has added.
    const int planes = implicit ? 1 : GBM(gbm_bo_get_plane_count)(object_.get());
    check(planes >= 1 && planes <= 4, "GBM reports {} planes", planes);
    layout = {modifier, static_cast<unsigned>(planes)};
    for (int i = 0; i < planes; ++i) {
      layout.planes.at(i) = {GBM(gbm_bo_get_offset)(object_.get(), i),
                             GBM(gbm_bo_get_stride_for_plane)(object_.get(), i)};
    }
    fd = UniqueFd(GBM(gbm_bo_get_fd)(object_.get()));
    check(fd.get() >= 0, "gbm_bo_get_fd gave no descriptor");
  }

  void write_slowly(const Texels& texels, const std::function<void()>& delay) override {
    with_mapping(GBM_BO_TRANSFER_WRITE, [&](std::byte* bytes, std::size_t pitch) {
      delay();
      place_rows(texels, bytes, pitch);
    });
    await_fences(fd.get());  // the mapping may have been a copy, which the GPU now writes back
  }

  Texels read() override {
    std::optional<Texels> texels;
    with_mapping(GBM_BO_TRANSFER_READ, [&](const std::byte* bytes, std::size_t pitch) {
      texels = gather_rows(spec_.format->layout(), spec_.extent, bytes, pitch);
    });
    return std::move(texels.value());
  }

 private:
  template <typename Access>
  void with_mapping(std::uint32_t direction, Access access) {
    auto* unmap = GBM(gbm_bo_unmap);
    std::uint32_t pitch = 0;
    void* mapping = nullptr;
    void* bytes = GBM(gbm_bo_map)(object_.get(), 0, 0, spec_.extent.width, spec_.extent.height,
                                  direction, &pitch, &mapping);
    require(bytes != nullptr, "GBM cannot map the buffer");
    const OnExit done([&] { unmap(object_.get(), mapping); });
    access(static_cast<std::byte*>(bytes), pitch);
  }

  ImageSpec spec_;
  UniqueFd node_;
  std::unique_ptr<gbm_device, void (*)(gbm_device*)> device_;
  std::unique_ptr<gbm_bo, void (*)(gbm_bo*)> object_;
};

}  // namespace

std::vector<GbmDevice> open_gbm_devices() {
  constexpr int kFirstNode = 128;
  constexpr int kNodes = 64;
  std::vector<GbmDevice> devices;
  try {
    auto* destroy = GBM(gbm_device_destroy);
    for (int minor = kFirstNode; minor < kFirstNode + kNodes; ++minor) {
      std::string path = fmt::format("/dev/dri/renderD{}", minor);
      const auto node = std::make_shared<UniqueFd>(open(path.c_str(), O_RDWR | O_CLOEXEC));
      if (gbm_device* device = node->get() < 0 ? nullptr : GBM(gbm_create_device)(node->get())) {
        // The descriptor must outlive the device.
        devices.push_back(
            {{device, [node, destroy](gbm_device* gone) { destroy(gone); }}, std::move(path)});
      }
    }
  } catch (const Skip&) {
    return {};
  }
  return devices;
}

std::unique_ptr<Buffer> allocate_with_gbm(const std::string& render_node, const ImageSpec& spec,
                                          std::uint64_t modifier) {
  UniqueFd node =
      render_node.empty() ? open_vgem() : UniqueFd(open(render_node.c_str(), O_RDWR | O_CLOEXEC));
  require(node.get() >= 0, "{} cannot be opened for GBM", render_node);
  return std::make_unique<GbmBuffer>(std::move(node), spec, modifier);
}

}  // namespace interop::drm

#else

std::vector<interop::GbmDevice> interop::drm::open_gbm_devices() {
  return {};
}

std::unique_ptr<interop::drm::Buffer> interop::drm::allocate_with_gbm(
    const std::string& /*render_node*/, const ImageSpec& /*spec*/, std::uint64_t /*modifier*/) {
  throw Skip(say("the suite was built without GBM's header"));
}

#endif
