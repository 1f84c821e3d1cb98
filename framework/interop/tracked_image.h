#pragma once

#include <optional>

#include "format/image_model.h"
#include "interop/interop.h"
#include "vulkan/ways.h"

namespace interop {

// A Vulkan image together with what it should hold, which every write keeps up to date.
class TrackedImage {
 public:
  TrackedImage(Interop& interop, const ImageSpec& spec, const vulkan::ImageOptions& options);
  TrackedImage(const TrackedImage&) = delete;
  TrackedImage& operator=(const TrackedImage&) = delete;
  virtual ~TrackedImage() = default;

  [[nodiscard]] Interop& interop() const { return interop_; }
  [[nodiscard]] const ImageSpec& spec() const { return spec_; }
  vulkan::Image& vulkan() { return vulkan_.value(); }
  [[nodiscard]] Pass pass(unsigned number) const { return {number, seed_}; }
  ImageModel& model() { return model_; }
  [[nodiscard]] const Facts& facts() const { return facts_; }

  void write(const vulkan::Writer& writer, Patch patch);
  // Writes the pattern of a pass to every part.
  void fill(const vulkan::Writer& writer, unsigned pass_number);
  // Fails the case unless every part that was written reads back right.
  void expect(const vulkan::Reader& reader);

  // The plainest ways.
  void fill_in_vulkan(unsigned pass_number) { fill(vulkan::plain_writer(vulkan()), pass_number); }
  void expect_in_vulkan() { expect(vulkan::plain_reader(vulkan())); }

 protected:
  // For the other API's writes and reads.
  template <typename Image>
  void write_patch(std::string_view api, const Writer<Image>& writer, Image& image, Patch patch) {
    interop_.during(fmt::format("{} writes ({})", api, writer.name), &facts_,
                    [&] { writer.write(image, patch); });
    record_write(api, writer.name, std::move(patch), writer.rounds);
  }
  void record_write(std::string_view api, std::string_view way, Patch patch, bool rounded);
  template <typename Image>
  void expect_parts(std::string_view api, const Reader<Image>& reader, Image& image) {
    interop_.during(begin_reading(api, reader.name), &facts_, [&] {
      for (const auto& [part, entry] : model_.parts()) {
        if (reader.read_slice == nullptr || !has_large_slices(part)) {
          expect_entry(api, name_part(spec_, part), entry, reader.read(image, part), reader.rounds);
          continue;
        }
        for (unsigned z = 0; z < entry.now.texels.extent().depth; ++z) {
          expect_entry(api, fmt::format("slice {} of {}", z, name_part(spec_, part)),
                       entry.slice(z), reader.read_slice(image, part, z), reader.rounds);
        }
      }
    });
  }
  // Gives a control run's Vulkan image the expected contents.
  void restore_in_vulkan();

  std::optional<vulkan::Image> vulkan_;
  Facts facts_;

 private:
  // Returns the step.
  std::string begin_reading(std::string_view api, std::string_view way);
  void expect_entry(std::string_view api, std::string_view name, const ImageModel::Entry& entry,
                    const Texels& actual, bool rounded);
  [[nodiscard]] bool has_large_slices(Part part) const;

  Interop& interop_;
  ImageSpec spec_;
  std::uint32_t seed_;
  ImageModel model_;
};

}  // namespace interop
