#include "vulkan/creation.h"

#include <algorithm>

namespace interop::vulkan {

std::string Creation::users_of(const Format& format) const {
  std::string users;
  for (const auto& [user, formats] : creators) {
    if (!user.empty() && (formats.empty() || std::ranges::count(formats, format.name) != 0)) {
      users.append(users.empty() ? "" : ", ").append(user);
    }
  }
  return users;
}

}  // namespace interop::vulkan
