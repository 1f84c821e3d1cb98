#include "interop/modifiers.h"

#include <fmt/ranges.h>

#include <algorithm>

#include "drm/modifier_name.h"
#include "format/own_formats.h"
#include "format/rows.h"
#include "gl/readers.h"
#include "interop/dma_buf_bytes.h"
#include "interop/mismatch.h"
#include "vulkan/dma_buf.h"

namespace interop {
namespace {

// How a case's modifiers have ended.
class Tally {
 public:
  explicit Tally(Interop& interop) : interop_(interop) {}

  void run(const std::string& name, const std::function<void()>& body) {
    try {
      interop_.turn_to(nullptr, "");
      interop_.step("with the modifier " + name);
      body();
      right_.push_back(name);
    } catch (const Declined& declined) {
      leave_out(name, declined);
      declined_ = declined.record().says;
    } catch (const Skip& skip) {
      leave_out(name, skip);
    } catch (const Mismatch& mismatch) {
      fail(name, mismatch.record(), mismatch.evidence);
    } catch (const Failure& failure) {
      fail(name, failure.record());
    } catch (const vk::DeviceLostError&) {
      throw;
    } catch (const vk::SystemError& error) {
      fail(name, vulkan::record_of(error));
    }
  }

  void conclude() {
    std::vector<std::string> lines = failed_;
    lines.insert(lines.end(), left_out_.begin(), left_out_.end());
    if (!right_.empty()) {
      lines.push_back(fmt::format("Modifiers that passed: {}", fmt::join(right_, "; ")));
    }
    if (!failed_.empty()) {
      first_.details.insert(first_.details.end(), lines.begin(), lines.end());
      if (first_evidence_) {
        throw Mismatch(first_, *first_evidence_);
      }
      throw Failure(first_);
    }
    if (right_.empty()) {
      throw Skip(last_skip_);
    }
    if (declined_) {
      interop_.warn({.kind = Record::Kind::suspect, .says = *declined_});
    }
    interop_.note(fmt::format("{}", fmt::join(lines, "\n")));
  }

 private:
  void leave_out(const std::string& name, const Skip& reason) {
    last_skip_ = reason.record();
    left_out_.push_back(fmt::format("Left out the modifier {}: {}", name, reason.what()));
  }

  void fail(const std::string& name, const Record& record,
            std::shared_ptr<const Evidence> evidence = {}) {
    if (failed_.empty()) {
      first_ = interop_.located(record);
      first_evidence_ = std::move(evidence);
    }
    failed_.push_back(fmt::format("Failed with the modifier {}: {}", name, headline(record)));
    interop_.gl().reset();  // the next one is not charged with what this one has left
  }

  Interop& interop_;
  std::vector<std::string> right_;
  std::vector<std::string> failed_;
  std::vector<std::string> left_out_;
  Record last_skip_{.kind = Record::Kind::missing};
  std::optional<Sentence> declined_;
  Record first_;
  std::shared_ptr<const Evidence> first_evidence_;
};

bool serves(gl::Modifier modifier, gl::ImageTarget target) {
  return !modifier.external_only || target == gl::ImageTarget::external;
}

void try_implicit_linear(Interop& trial) {
  const ImageSpec spec{.format = &rgba8_format(), .tiling = Tiling::modifier, .extent = {256, 64}};
  const Texels texels = pattern(spec, {0, trial.next_seed()}).texels;
  DmaBufBytes bytes(trial, texels.bytes().size());
  bytes.write(texels.bytes());
  const DmaBufLayout layout{DmaBufLayout::kImplicit, 1, {{{0, spec.extent.width * 4}}}};
  const gl::EglImage image(
      trial.gl().display(),
      gl::dma_buf_attributes(bytes.fd().get(), spec.format->drm_fourcc, spec.extent, layout));
  gl::Texture texture = image.to_texture(trial.gl(), spec, gl::ImageTarget::texture_2d);
  expect_texels(trial, {"GL", "the dma-buf"}, gl::fetch(texture, {}), {texels});
}

}  // namespace

std::vector<std::uint64_t> common_modifiers(Interop& interop, const Format& format,
                                            std::uint32_t fourcc, gl::ImageTarget target) {
  const auto in_vulkan =
      vulkan::list_modifiers(interop.vulkan(), static_cast<vk::Format>(format.vk_format));
  std::vector<std::uint64_t> common;
  for (const gl::Modifier modifier : gl::list_modifiers(interop.gl().display(), fourcc)) {
    if (serves(modifier, target) &&
        std::ranges::count(in_vulkan, modifier.value,
                           &vk::DrmFormatModifierPropertiesEXT::drmFormatModifier) != 0) {
      common.push_back(modifier.value);
    }
  }
  require(!common.empty(), "{} lists no modifier for {}{}", in_vulkan.empty() ? "Vulkan" : "EGL",
          format.name, in_vulkan.empty() ? "" : " that Vulkan has and this target takes");
  return common;
}

std::vector<std::uint64_t> common_modifiers(Interop& interop, const Format& format) {
  return common_modifiers(interop, format, format.drm_fourcc, gl::ImageTarget::texture_2d);
}

void for_each_modifier(Interop& interop, const std::vector<std::uint64_t>& modifiers,
                       const std::function<void(std::uint64_t)>& body) {
  Tally tally(interop);
  for (const std::uint64_t modifier : modifiers) {
    tally.run(drm::modifier_name(modifier), [&] { body(modifier); });
  }
  tally.conclude();
}

std::uint64_t linear_modifier_for_egl(Interop& interop, std::uint32_t fourcc,
                                      gl::ImageTarget target) {
  const gl::Display& display = interop.gl().display();
  require(gl::may_import(display, fourcc), "EGL does not list the fourcc");
  const auto listed = display.has("EGL_EXT_image_dma_buf_import_modifiers")
                          ? gl::list_modifiers(display, fourcc)
                          : std::vector<gl::Modifier>();
  if (listed.empty()) {
    rest_on_implicit_linear(interop);
    interop.note("Imported with the modifier " + drm::modifier_name(DmaBufLayout::kImplicit));
    return DmaBufLayout::kImplicit;
  }
  const auto linear = std::ranges::find(listed, DmaBufLayout::kLinear, &gl::Modifier::value);
  require(linear != listed.end() && serves(*linear, target),
          "EGL does not list the linear modifier for the fourcc and this target");
  return DmaBufLayout::kLinear;
}

void rest_on_implicit_linear(Interop& interop) {
  interop.require_premise(
      {"EGL takes a dma-buf without a modifier as linear", try_implicit_linear});
}

}  // namespace interop
