#pragma once

#include <map>

#include "format/damage.h"
#include "format/image_spec.h"

namespace interop {

// What an image should hold after the writes so far.
class ImageModel {
 public:
  struct Entry {
    Reference now;
    StaleContents before{};

    [[nodiscard]] Entry slice(unsigned z) const;
  };

  explicit ImageModel(const ImageSpec& spec) : spec_(spec) {}

  // The first write to a part must cover it.
  void apply(Patch patch, bool rounded);
  // For contents that the driver computes.
  void replace(Part part, Reference reference);

  // The parts that have been written.
  [[nodiscard]] const std::map<Part, Entry>& parts() const { return parts_; }

 private:
  ImageSpec spec_;
  std::map<Part, Entry> parts_;
};

}  // namespace interop
