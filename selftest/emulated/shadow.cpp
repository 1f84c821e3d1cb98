#include "shadow.h"

#include <algorithm>

#include "planted.h"
#include "process.h"

namespace emulated {

Shadow::Shadow(Importer importer, std::shared_ptr<Exported> exported, Resident& resident)
    : importer_(importer),
      exported_(std::move(exported)),
      resident_(resident),
      file_(exported_->make_empty_twin()),
      mapping_(file_.get()) {}

std::function<void()> Shadow::take(std::optional<VkImageLayout> told) {
  given_.reset();
  return [this, alive = shared_from_this(), told] {
    insist(resident_.holder != Holder::vulkan, "missing-release",
           "an object is taken that Vulkan has not released");
    discard_ = told == VK_IMAGE_LAYOUT_UNDEFINED;
    if (told) {
      insist(discard_ || *told == resident_.layout, "wrong-layout",
             "GL is told layout {}, but the image is in {}", static_cast<int>(*told),
             static_cast<int>(resident_.layout));
      taken_ = resident_.releases;
    }
  };
}

std::function<void()> Shadow::give(VkImageLayout layout) {
  given_ = resident_.releases;
  return [this, write = snapshot(layout)] {
    if (insist(resident_.holder != Holder::vulkan, "not-held",
               "an object is given that Vulkan holds")) {
      resident_.holder = Holder::other_api;
    }
    write();
  };
}

std::function<void()> Shadow::snapshot(VkImageLayout layout) {
  auto copy = std::make_shared<std::vector<std::byte>>();
  if (std::exchange(used_, false)) {
    copy->assign(bytes().begin(), bytes().end());
  }
  return [this, alive = shared_from_this(), copy, layout] {
    resident_.layout = layout;
    if (!copy->empty()) {
      planted::carry({importer_, false, resident_, exported_->ledger(), home(), bytes()}, *copy);
      version_ = ++resident_.version;
      --resident_.unfinished;
    }
  };
}

void Shadow::use(const std::function<void()>& quiesce) {
  if (!insist(resident_.holder != Holder::vulkan, "not-held",
              "an object is used while Vulkan holds it: a release or a wait is missing") ||
      !insist(given_ != resident_.releases, "not-held",
              "an object is used after it was given to Vulkan")) {
    return;
  }
  insist(!resident_.is_image() || resident_.holder == Holder::nobody ||
             taken_ == resident_.releases || resident_.layout == VK_IMAGE_LAYOUT_GENERAL,
         "wrong-layout", "an image in layout {} is used without being told so",
         static_cast<int>(resident_.layout));
  if (version_ != resident_.version || discard_) {
    quiesce();
    version_ = resident_.version;
    if (std::exchange(discard_, false)) {
      std::ranges::fill(bytes(), std::byte{0xDE});
    } else {
      planted::carry({importer_, true, resident_, exported_->ledger(), home(), bytes()}, home());
    }
  }
  if (!std::exchange(used_, true)) {
    ++resident_.unfinished;
  }
}

}  // namespace emulated
