#include "sequences/validity.h"

#include <algorithm>
#include <bit>

#include "twins/trial.h"

namespace interop::sequences {
namespace {

constexpr unsigned kLargestSide = 1024;
constexpr std::size_t kLargestObject = 1 << 20;  // in texels or bytes

// `image` is the operation's object, or its source if the object is a buffer.
struct Subject {
  const Step& step;
  const Operands& operands;
  const ImageSpec& image;
  const ImageSpec& source;

  [[nodiscard]] const Format& format() const { return *image.format; }
  [[nodiscard]] const TexelLayout& layout() const { return format().planes.front().layout; }
  [[nodiscard]] bool color() const { return format().has(Aspect::color); }
  [[nodiscard]] bool normalized() const { return layout().channels.front().normalized(); }
};

// Every value of the source has an exact or a nearest value in the destination.
bool is_convertible(const Subject& it) {
  if (it.image.format == it.source.format || !it.color() || !it.source.format->has(Aspect::color)) {
    return it.image.format == it.source.format;
  }
  const Channel& to = it.layout().channels.front();
  const Channel& from = it.source.format->layout().channels.front();
  return to.numeric == from.numeric && (to.numeric == Numeric::unorm || to.bits >= from.bits);
}

// VUID-vkCmdBlitImage-srcImage-00240.
bool meets_3d_at_first_layer(const Subject& it) {
  const bool from_3d = it.source.shape == Shape::d3;
  return from_3d == (it.image.shape == Shape::d3) ||
         it.step[from_3d ? Arg::layer : Arg::from_layer] == 0;
}

struct Demand {
  Limit limit;
  bool (*met)(const Subject&);
  std::string_view objection;
};

using It = const Subject&;
constexpr std::array<Demand, 41> kDemands{{
    {Limit::shared, [](It it) { return it.operands.object->shared(); }, "needs a shared object"},
    {Limit::memory_object, [](It it) { return !it.operands.object->dma_buf; },
     "needs an image in a memory object"},
    {Limit::egl_image, [](It it) { return it.operands.object->dma_buf.has_value(); },
     "needs a dma-buf"},
    {Limit::respecifiable,
     [](It it) { return !it.operands.object->dma_buf.value_or(DmaBuf{}).immutable(); },
     "cannot take an immutable texture"},
    {Limit::not_renderbuffer, [](It it) { return !it.operands.object->is_renderbuffer(); },
     "needs a texture"},
    {Limit::padded, [](It it) { return it.operands.object->padded(); }, "needs a padded image"},
    {Limit::every_usage, [](It it) { return it.operands.object->creation->name.empty(); },
     "needs an image with every usage"},
    {Limit::roomy,
     [](It it) {
       const unsigned size = it.image.extent.width;
       return it.operands.object->shared() && size >= twins::kBufferBytes && size % 16 == 0;
     },
     "needs a shared buffer of 4096 bytes or more, in multiples of 16"},
    {Limit::rgba8, [](It it) { return twins::is_rgba8(it.image); }, "needs R8G8B8A8_UNORM"},
    {Limit::color, [](It it) { return it.color(); }, "needs a colour format"},
    {Limit::depth_stencil, [](It it) { return !it.color(); }, "needs a depth format"},
    {Limit::depth, [](It it) { return !it.color() && it.step[Arg::stencil] == 0; },
     "needs the depth aspect"},
    {Limit::one_aspect, [](It it) { return it.format().planes.size() == 1; },
     "needs a format with one aspect"},
    {Limit::two_aspects, [](It it) { return it.format().planes.size() == 2; },
     "needs depth and stencil"},
    {Limit::one_sample, [](It it) { return it.image.samples == 1; },
     "needs an image with one sample"},
    {Limit::one_level, [](It it) { return it.image.levels == 1; }, "needs an image with one level"},
    {Limit::plain_2d, [](It it) { return it.image.shape == Shape::d2; }, "needs a 2d image"},
    {Limit::flat,
     [](It it) { return it.image.shape == Shape::d2 || it.image.shape == Shape::d2_array; },
     "needs a 2d image or array"},
    {Limit::layered, [](It it) { return it.image.shape != Shape::d2; },
     "needs an image with layers"},
    {Limit::not_3d, [](It it) { return it.image.shape != Shape::d3; }, "cannot take a 3d image"},
    {Limit::not_cube, [](It it) { return it.image.shape != Shape::cube; }, "cannot take a cube"},
    {Limit::normalized, [](It it) { return it.normalized(); }, "needs a normalised format"},
    {Limit::not_integer, [](It it) { return it.layout().kind() == ShaderKind::floating; },
     "cannot take an integer format"},
    {Limit::unsigned_integer, [](It it) { return it.color() && it.layout().has(Numeric::uint); },
     "needs an unsigned integer format"},
    {Limit::not_srgb, [](It it) { return !it.layout().has(Numeric::srgb); },
     "cannot take an sRGB format"},
    {Limit::blendable,
     [](It it) {
       return it.layout().kind() == ShaderKind::floating && it.layout().channels.front().bits < 32;
     },
     "needs a format that every driver blends"},
    // OpenGL ES 3.2, section 16.1.2.
    {Limit::packable,
     [](It it) { return it.format().name == "R8G8B8A8_UNORM" || it.format().bytes == 16; },
     "needs a format that GLES reads back as it is"},
    {Limit::castable,
     [](It it) {
       return !it.layout().has(Numeric::uint) || it.layout().channels.front().bits == 8;
     },
     "needs a format that a cast changes"},
    {Limit::next_level, [](It it) { return it.step[Arg::level] + 1 < it.image.levels; },
     "needs a level after the given one"},
    {Limit::mask_of_color, [](It it) { return it.color() || it.step[Arg::masked] == 0; },
     "can mask only colour"},
    // An average of equal floats need not be exact.
    {Limit::resolvable, [](It it) { return !it.layout().has(Numeric::sfloat); },
     "cannot take a floating-point format"},
    {Limit::same_target,
     [](It it) {
       const auto& theirs = it.operands.source->dma_buf;
       return theirs && !theirs->immutable() && theirs->as == it.operands.object->dma_buf->as;
     },
     "needs two dma-bufs as textures, or as renderbuffers"},
    {Limit::same_format,
     [](It it) { return it.image.format == it.source.format && !it.operands.source->padded(); },
     "needs two images of one format"},
    {Limit::same_bits,
     [](It it) {
       return it.image.format == it.source.format ||
              (it.color() && it.source.format->has(Aspect::color) &&
               it.format().bytes == it.source.format->bytes);
     },
     "needs formats with texels of one size"},
    {Limit::convertible, is_convertible, "cannot convert between these formats"},
    {Limit::same_samples, [](It it) { return it.image.samples == it.source.samples; },
     "needs two images with as many samples"},
    {Limit::source_one_sample, [](It it) { return it.source.samples == 1; },
     "needs a source with one sample"},
    {Limit::source_samples, [](It it) { return it.source.samples > 1; },
     "needs a multisample source"},
    {Limit::source_2d, [](It it) { return it.source.shape == Shape::d2; }, "needs a 2d source"},
    {Limit::other_object, [](It it) { return it.operands.object != it.operands.source; },
     "needs two objects"},
    {Limit::first_layer_with_3d, meets_3d_at_first_layer,
     "can blit between a 3d image and only layer 0 of another"},
}};

// What the way in which an image is created or shared rules out.
std::string_view objection_to_use(const Operation& operation, const Declaration& declared,
                                  bool source) {
  const Use use = source ? operation.source_use : operation.use;
  if (declared.buffer || operation.leaves_contents()) {
    return "";
  }
  const bool resolved_by_vulkan =
      operation.side() == Side::vulkan && operation.limits.has(Limit::source_samples);
  if (!declared.creation->allows(use) ||
      (resolved_by_vulkan && !declared.creation->allows(Use::transfer))) {
    return "needs a usage that the image lacks";
  }
  if (operation.side() == Side::vulkan) {
    return source && declared.padded() ? "would copy the unused bits of a padded image" : "";
  }
  if (declared.is_renderbuffer() && use != Use::render && !operation.copies_renderbuffers) {
    return "needs a texture";
  }
  if (declared.dma_buf && operation.limits.has(Limit::immutable) &&
      !declared.dma_buf->immutable()) {
    return "needs an immutable texture";
  }
  return declared.padded() && operation.needs_exact_format(use) ? "cannot take a padded image" : "";
}

std::string_view objection_to_sharing(const Declaration& declared) {
  const ImageSpec& spec = declared.spec;
  const bool plain_2d = spec.shape == Shape::d2 && spec.samples == 1 && spec.format->plain();
  const bool special = declared.dma_buf || !declared.creation->name.empty();
  if (special && (!declared.shared() || spec.tiling == Tiling::linear ||
                  (declared.dma_buf && !declared.creation->name.empty()))) {
    return "'dmabuf', 'like=', 'linear' and 'in=' exclude one another";
  }
  if (const auto& dma_buf = declared.dma_buf) {
    if (!plain_2d || spec.levels > 1 ||
        (dma_buf->padded ? spec.format->padded_fourcc : spec.format->drm_fourcc) == 0) {
      return "a dma-buf is a 2d image of one level, in a format that has such a fourcc";
    }
    const bool chooses =
        dma_buf->padded || dma_buf->modifier || dma_buf->as != DmaBuf::Target::texture;
    return dma_buf->by == DmaBuf::Allocator::gl && chooses
               ? "GL exports a texture, with a fourcc and a modifier of its own choice"
               : "";
  }
  if (declared.creation->usages == vulkan::Usages::storage &&
      (!plain_2d || spec.format->layout().has(Numeric::srgb))) {
    return "an image that is only stored to is a 2d image of a linear colour format";
  }
  if (declared.creation->usages == vulkan::Usages::transfers &&
      (spec.samples > 1 || !spec.format->plain())) {
    return "an image that is only copied has one sample, and a colour format";
  }
  return declared.creation->usages == vulkan::Usages::attachment && spec.shape == Shape::d3
             ? "Vulkan cannot render to a 3d image"
             : "";
}

Place place_in(const Declaration& declared, const Step& step, bool source) {
  if (declared.buffer) {
    return {{}, {step[source ? Arg::from_offset : Arg::offset]}};
  }
  const Aspect aspect =
      step[Arg::stencil] != 0 ? Aspect::stencil : declared.spec.format->planes.front().aspect;
  if (!source) {
    return {{step[Arg::level], aspect}, {step[Arg::x], step[Arg::y], step[Arg::layer]}};
  }
  const bool own_corner = step.operation->arguments.has(Arg::from_x);
  return {{step[Arg::from_level], aspect},
          {step[own_corner ? Arg::from_x : Arg::x], step[own_corner ? Arg::from_y : Arg::y],
           step[Arg::from_layer]}};
}

// From the place to the far corner.
Extent room_at(const Declaration& declared, const Place& place) {
  if (place.part.level >= declared.spec.levels || !declared.spec.format->has(place.part.aspect)) {
    return {0, 0, 0};
  }
  const Extent whole = declared.spec.level_extent(place.part.level);
  const auto rest = [](unsigned size, unsigned used) { return size - std::min(size, used); };
  return {rest(whole.width, place.offset.x), rest(whole.height, place.offset.y),
          rest(whole.depth, place.offset.z)};
}

// The largest extent that both objects have room for.
Extent room_for(const Operands& operands, const Transfer& transfer, unsigned width) {
  const Extent to = room_at(*operands.object, transfer.to);
  if (operands.source == nullptr) {
    return to;
  }
  const Extent from = room_at(*operands.source, transfer.from);
  if (operands.object->buffer == operands.source->buffer) {
    const auto both = [&](unsigned a, unsigned b) {
      return std::min(a / transfer.zoom, b) * transfer.zoom;
    };
    return {both(to.width, from.width), both(to.height, from.height),
            std::min(to.depth, from.depth)};
  }
  const bool unpacks = operands.source->buffer;
  const Extent image = unpacks ? to : from;
  const unsigned texels = (unpacks ? from : to).width /
                          (unpacks ? operands.object : operands.source)->spec.format->bytes;
  const unsigned row = std::min(image.width, texels);
  return {row, std::min(image.height, texels / std::max(width != 0 ? width : row, 1U)),
          image.depth};
}

std::string_view objection_to_place(const Step& step, const Operands& operands) {
  const Operation& operation = *step.operation;
  const Transfer transfer = transfer_of(step, operands);
  if (transfer.extent.count() == 0) {
    return "reaches outside an object";
  }
  if (transfer.extent.width % (operation.unit * transfer.zoom) != 0 ||
      transfer.extent.height % transfer.zoom != 0 || transfer.extent.width > operation.largest) {
    return "cannot take that size";
  }
  if (step[Arg::offset] % operation.alignment != 0 ||
      step[Arg::from_offset] % operation.alignment != 0) {
    return "cannot take that offset";
  }
  const auto [from, to] = std::minmax(transfer.from.offset.x, transfer.to.offset.x);
  const bool apart = operands.object->buffer ? from + transfer.extent.width <= to
                                             : transfer.from.part != transfer.to.part ||
                                                   transfer.from.offset.z != transfer.to.offset.z;
  return operands.object != operands.source || apart
             ? ""
             : "needs another level, layer or range of the same object";
}

}  // namespace

Transfer transfer_of(const Step& step, const Operands& operands) {
  const Operation& operation = *step.operation;
  Transfer transfer{.to = place_in(*operands.object, step, false),
                    .flip = step[Arg::flip] != 0,
                    .zoom = step[Arg::zoom] + 1};
  if (operands.source != nullptr) {
    transfer.from = place_in(*operands.source, step, true);
  }
  const unsigned width = std::max(step[Arg::width], step[Arg::size]);
  const Extent room = room_for(operands, transfer, width);
  const auto fitted = [](unsigned wanted, unsigned most) { return wanted <= most ? wanted : 0; };
  const bool one_layer = operation.arguments.has(Arg::layer) || operands.source != nullptr;
  transfer.extent = {
      width != 0 ? fitted(width, room.width)
                 : std::min(room.width, operation.largest) / operation.unit * operation.unit,
      step[Arg::height] != 0 ? fitted(step[Arg::height], room.height) : room.height,
      one_layer ? std::min(room.depth, 1U) : room.depth};
  return transfer;
}

std::string_view objection_to(const Declaration& declared) {
  const ImageSpec& spec = declared.spec;
  const auto [width, height, depth] = spec.extent;
  if (declared.buffer) {
    return width >= 4 && width <= kLargestObject ? "" : "a buffer has 4 to 1048576 bytes";
  }
  if (std::max({width, height, depth * 4}) > kLargestSide || depth > kLargestSide ||
      spec.extent.count() == 0 || spec.extent.count() * spec.samples > kLargestObject) {
    return "an image has sides of 1 to 1024, up to 256 layers, and up to 1048576 samples in all";
  }
  if (spec.shape == Shape::d2 ? depth != 1
                              : spec.shape == Shape::cube && (depth != 6 || width != height)) {
    return "the size does not suit the shape";
  }
  const unsigned chain =
      std::bit_width(std::max({width, height, spec.shape == Shape::d3 ? depth : 1}));
  if (spec.levels == 0 || spec.levels > (spec.samples > 1 ? 1 : chain)) {
    return "the image cannot have that many levels";
  }
  return spec.shape != Shape::d3 || spec.format->plain() ? objection_to_sharing(declared)
                                                         : "a 3d image needs a colour format";
}

std::string_view objection_to(const Declaration& declared, std::optional<Method> method) {
  if (method && declared.dma_buf && is_semaphore(*method)) {
    return "GL's semaphores are not for dma-bufs";
  }
  return method && needs_dma_bufs(*method) && declared.shared() && !declared.dma_buf
             ? "this method of handover is only for dma-bufs"
             : objection_to(declared);
}

std::string_view objection_to_states(const Step& step, const ImageSpec& spec, Api api) {
  const auto all = twins::states_in(*step.operation->family, step[Arg::states]);
  for (const twins::State* state : all) {
    if (!exists_in(state->needs, api)) {
      return "does not have that state in this API";
    }
    if (state->suits != nullptr && !state->suits(spec)) {
      return "has a state that does not suit the image";
    }
    if (std::ranges::count(all, state->subject, &twins::State::subject) > 1) {
      return "has two states that exclude one another";
    }
  }
  return "";
}

std::string_view objection_to(const Step& step, const Operands& operands) {
  const Operation& operation = *step.operation;
  if (operands.object == nullptr) {
    return "";
  }
  const Declaration& source = operands.source != nullptr ? *operands.source : *operands.object;
  if (operands.object->buffer != (operation.object == Operand::buffer) ||
      (operands.source != nullptr && source.buffer != (operation.source == Operand::buffer))) {
    return "is given a buffer for an image, or an image for a buffer";
  }
  const Subject subject{step, operands, (operands.object->buffer ? source : *operands.object).spec,
                        source.spec};
  for (const Demand& demand : kDemands) {
    if (operation.limits.has(demand.limit) && !demand.met(subject)) {
      return demand.objection;
    }
  }
  for (const bool is_source : {false, true}) {
    const Declaration* each = is_source ? operands.source : operands.object;
    if (each != nullptr && !objection_to_use(operation, *each, is_source).empty()) {
      return objection_to_use(operation, *each, is_source);
    }
  }
  // Any other is read in several passes, and the later ones would follow the handover.
  if (step[Arg::pending] != 0 && (source.spec.parts().size() > 1 || source.spec.samples > 1 ||
                                  source.spec.shape != Shape::d2)) {
    return "can be pending only for a buffer, or a 2d image of one level and aspect";
  }
  if (step[Arg::tone] > 2 || step[Arg::masked] > 0xFF) {
    return "takes a tone of up to 2, and a mask of up to 255";
  }
  if (step[Arg::level_range] != 0 && source.spec.samples > 1) {
    return "cannot give a multisample image a range of levels";
  }
  return objection_to_place(step, operands);
}

}  // namespace interop::sequences
