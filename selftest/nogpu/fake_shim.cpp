// As much of Mesa's drm-shim as the stand-in relies on: some devices claim to be render nodes, and
// name their driver. Any other DRM ioctl on them fails with ENOSYS.
#include <fcntl.h>
#include <libdrm/drm.h>
#include <sys/stat.h>
#include <sys/syscall.h>
#include <sys/sysmacros.h>
#include <unistd.h>

#include <cerrno>
#include <string_view>

extern "C" {
int fake_fstat(int fd, struct stat* status) __asm__("fstat");
int fake_ioctl(int fd, unsigned long request, void* argument) __asm__("ioctl");
}

namespace {

std::string_view pretended_driver(int fd) {
  struct stat status {};
  if (fstatat(fd, "", &status, AT_EMPTY_PATH) != 0 || major(status.st_rdev) != 1) {
    return "";
  }
  switch (minor(status.st_rdev)) {
    case 3:  // /dev/null
      return "amdgpu";
    case 5:  // /dev/zero
      return "msm";
    case 7:  // /dev/full
      return "i915";
    default:
      return "nouveau";
  }
}

}  // namespace

int fake_fstat(int fd, struct stat* status) {
  const int result = fstatat(fd, "", status, AT_EMPTY_PATH);
  if (!pretended_driver(fd).empty()) {
    status->st_rdev = makedev(226, 128);
  }
  return result;
}

int fake_ioctl(int fd, unsigned long request, void* argument) {
  const std::string_view driver = pretended_driver(fd);
  if (driver.empty()) {
    return static_cast<int>(syscall(SYS_ioctl, fd, request, argument));
  }
  if (request != DRM_IOCTL_VERSION) {
    errno = ENOSYS;
    return -1;
  }
  auto* version = static_cast<drm_version*>(argument);
  version->name_len = driver.copy(version->name, version->name_len);
  return 0;
}
