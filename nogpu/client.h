// One opening of the shim's render node, with its handles. Duplicates of a descriptor share it.
#pragma once

#include <map>
#include <set>

#include "buffer.h"
#include "ioctls.h"
#include "process.h"
#include "syncobj.h"

namespace nogpu {

// Gives out the lowest free number, as the kernel does: drivers index arrays by their handles.
template <typename Object>
class Handles {
 public:
  std::uint32_t add(Object object) {
    const std::uint32_t handle =
        free_.empty() ? objects_.size() + 1 : free_.extract(free_.begin()).value();
    objects_.emplace(handle, std::move(object));
    return handle;
  }

  void remove(std::uint32_t handle) {
    insist(objects_.erase(handle) != 0, EINVAL);
    free_.insert(handle);
  }

  const Object& at(std::uint32_t handle, int error = ENOENT) const {
    const auto found = objects_.find(handle);
    insist(found != objects_.end(), error);
    return found->second;
  }

  bool has(std::uint32_t handle) const { return objects_.contains(handle); }

  std::uint32_t find_or_add(const Object& object) {
    for (const auto& [handle, known] : objects_) {
      if (known == object) {
        return handle;
      }
    }
    return add(object);
  }

 private:
  std::map<std::uint32_t, Object> objects_;
  std::set<std::uint32_t> free_;
};

struct Client {
  // What the application passes to mmap on the render node.
  std::uint64_t map_offset(std::uint32_t handle) const;
  void* map(const MapRequest& request, std::uint64_t offset) const;

  Ioctls driver;
  Handles<Buffer> buffers;
  Handles<Syncobj> syncobjs;
  std::uint32_t contexts_made = 0;
  std::uint64_t submissions = 0;
};

}  // namespace nogpu
