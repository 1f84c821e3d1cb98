#include "render_node.h"

#include <sys/sysmacros.h>

#include <string_view>

#include "client.h"
#include "next.h"

namespace nogpu {
namespace {

struct Clients {
  std::map<int, std::shared_ptr<Client>> by_fd;
  // Until then no hook takes the lock, so shells and compilers run as they would without us.
  std::atomic<bool> any_seen = false;
};

// The shim opens /dev/null and says that it is a DRM device. A real one is left alone.
bool is_shims_node(int fd) {
  constexpr unsigned kDrmMajor = 226;
  const auto is_drm = [](const struct stat& status) {
    return S_ISCHR(status.st_mode) && major(status.st_rdev) == kDrmMajor;
  };
  struct stat claimed {};
  if (next().fstat(fd, &claimed) != 0 || !is_drm(claimed)) {
    return false;
  }
  const auto actual = true_status(fd);
  return actual && !is_drm(*actual);
}

// Empty for a driver that we do not know, whose buffer objects are the shim's.
Ioctls driver_of(int fd) {
  std::array<char, 16> text{};
  drm_version version{.name_len = text.size() - 1, .name = text.data()};
  next().ioctl(fd, DRM_IOCTL_VERSION, &version);
  const std::string_view name = text.data();
  if (name == "amdgpu") {
    return amdgpu::ioctls();
  }
  if (name == "i915") {
    return i915::ioctls();
  }
  return name == "msm" ? msm::ioctls() : Ioctls();
}

// Calls `use` under the lock if `fd` is a render node of ours, and says whether it did.
template <typename Use>
bool with_known_client(int fd, const Use& use) {
  auto& clients = the<Clients>();
  if (!clients.any_seen) {
    return false;
  }
  const auto guard = lock();
  const auto found = clients.by_fd.find(fd);
  if (found == clients.by_fd.end()) {
    return false;
  }
  // A reference of our own, since another thread may close the descriptor while this one sleeps.
  use(std::shared_ptr(found->second));
  return true;
}

// The same, but a descriptor that is new to us may become a client. So no hook on open is needed.
template <typename Use>
void with_client(int fd, const Use& use) {
  if (with_known_client(fd, use) || !is_shims_node(fd)) {
    return;
  }
  if (const Ioctls driver = driver_of(fd); !driver.empty()) {
    auto& clients = the<Clients>();
    if (!clients.any_seen.exchange(true)) {
      const auto unlock = [] { the<std::mutex>().unlock(); };
      pthread_atfork([] { the<std::mutex>().lock(); }, unlock, unlock);
    }
    const auto guard = lock();
    const auto added = clients.by_fd.emplace(fd, std::make_shared<Client>(Client{driver}));
    use(std::shared_ptr(added.first->second));
  }
}

}  // namespace

bool serve_node_ioctl(int fd, unsigned request, void* argument) {
  if (_IOC_TYPE(request) != DRM_IOCTL_BASE) {
    return false;
  }
  bool served = false;
  with_client(fd, [&](const std::shared_ptr<Client>& client) {
    for (const Ioctls table : {core::ioctls(), client->driver}) {
      for (const Ioctl& entry : table) {
        if (entry.number == _IOC_NR(request)) {
          served = entry.serve(*client, request, argument);
        }
      }
    }
  });
  return served;
}

std::optional<void*> map_node(const MapRequest& request, int fd, std::uint64_t offset) {
  std::optional<void*> address;
  with_known_client(
      fd, [&](const std::shared_ptr<Client>& client) { address = client->map(request, offset); });
  return address;
}

void note_duplicate(int fd, int copy) {
  with_client(fd,
              [&](const std::shared_ptr<Client>& client) { the<Clients>().by_fd[copy] = client; });
}

void note_close(int fd) {
  with_known_client(fd, [&](const std::shared_ptr<Client>&) { the<Clients>().by_fd.erase(fd); });
}

}  // namespace nogpu
