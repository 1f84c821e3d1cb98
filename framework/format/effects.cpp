#include "format/effects.h"

#include <algorithm>
#include <cmath>
#include <cstring>

namespace interop {
namespace {

std::uint8_t capped(double roundings) {
  return static_cast<std::uint8_t>(std::min<double>(roundings, kUndefined));
}

Texels counts_of(const Reference& reference) {
  Texels counts(uniform_layout(1, 8, Numeric::uint), reference.texels.extent());
  std::ranges::transform(reference.roundings, counts.data(),
                         [](std::uint8_t count) { return std::byte{count}; });
  return counts;
}

std::vector<std::uint8_t> to_counts(const Texels& counts) {
  const auto* first = reinterpret_cast<const std::uint8_t*>(counts.data());
  return {first, first + counts.count()};
}

bool is_normalized(const TexelLayout& layout) {
  return layout.channels.front().normalized();
}

bool is_exact_at(const Reference& reference, std::size_t index) {
  const unsigned count = reference.roundings_at(index);
  return count == 0 || (count != kUndefined && !is_normalized(reference.texels.layout()));
}

bool survives_a_shader(const Texels& texels, std::size_t index) {
  return std::ranges::all_of(texels.layout().channels, [&](const Channel& channel) {
    const std::uint32_t code = load_code(channel, texels.data(index));
    const unsigned exponent_bits = channel.bits == 16 ? 5 : 8;
    const std::uint32_t all = (1U << exponent_bits) - 1;
    return channel.numeric != Numeric::sfloat || code == 0 ||
           (code >> (channel.bits - 1 - exponent_bits) & all) % all != 0;
  });
}

bool same_texel(const Texels& texels, std::size_t a, std::size_t b) {
  return std::memcmp(texels.data(a), texels.data(b), texels.layout().bytes) == 0;
}

// The comparison grants no rounding at the ends of the range, so a mere near miss must not land
// there.
bool at_an_end(double value) {
  return value == 0 || value == 1;
}

}  // namespace

Reference exactly(Texels texels, unsigned roundings) {
  std::vector<std::uint8_t> counts(texels.count(), capped(roundings));
  return {std::move(texels), std::move(counts)};
}

Reference cropped(const Reference& whole, Offset from, Extent extent) {
  return {whole.texels.cropped(from, extent), to_counts(counts_of(whole).cropped(from, extent))};
}

void paste(Reference& whole, const Reference& box, Offset to) {
  Texels counts = counts_of(whole);
  counts.paste(counts_of(box), to);
  whole.roundings = to_counts(counts);
  whole.texels.paste(box.texels, to);
}

Reference rounded_again(Reference reference, unsigned times) {
  reference.roundings.resize(reference.texels.count());
  for (std::uint8_t& count : reference.roundings) {
    count = capped(count + times);
  }
  return reference;
}

Texels without_alpha(const Texels& texels) {
  TexelLayout layout = texels.layout();
  std::erase_if(layout.channels, [](const Channel& channel) { return channel.component == 3; });
  return texels.reinterpreted(layout);
}

bool is_exact(const Reference& reference) {
  for (std::size_t i = 0; i < reference.texels.count(); ++i) {
    if (!is_exact_at(reference, i)) {
      return false;
    }
  }
  return true;
}

Reference as_bits(const Reference& from, const TexelLayout& layout, Extent extent) {
  if (layout == from.texels.layout() && extent == from.texels.extent()) {
    return from;
  }
  Reference to = exactly(Texels(layout, extent));
  std::ranges::copy(from.texels.bytes(), to.texels.data());
  for (std::size_t byte = 0; byte < to.texels.bytes().size(); ++byte) {
    if (!is_exact_at(from, byte / from.texels.layout().bytes)) {
      to.roundings[byte / layout.bytes] = kUndefined;
    }
  }
  for (std::size_t i = 0; layout.has(Numeric::sfloat) && i < extent.count(); ++i) {
    if (!survives_a_shader(to.texels, i)) {
      to.roundings[i] = kUndefined;
      to.texels.set(i, {});
    }
  }
  return to;
}

Reference as_values(const Reference& from, const TexelLayout& layout) {
  if (layout == from.texels.layout()) {
    // sRGB is decoded and encoded, each of which may be a step off.
    return rounded_again(from, layout.has(Numeric::srgb) ? 2 : 1);
  }
  Reference to{from.texels.converted(layout), from.roundings};
  for (std::size_t i = 0; is_normalized(layout) && i < to.texels.count(); ++i) {
    const Value before = from.texels.value(i);
    const Value after = to.texels.value(i);
    double steps = from.roundings[i] == kUndefined ? kUndefined : 1;
    for (const Channel& channel : layout.channels) {
      const Channel* source = from.texels.layout().find(channel.component);
      if (source != nullptr && !at_an_end(before[channel.component])) {
        const double carried = std::ceil(1.0 * from.roundings[i] * channel.mask() / source->mask());
        steps = std::max(steps, at_an_end(after[channel.component]) ? kUndefined : carried + 1);
      }
    }
    to.roundings[i] = capped(steps);
  }
  return to;
}

Reference zoomed(const Reference& from, unsigned zoom, bool flip) {
  const Extent extent{from.texels.extent().width * zoom, from.texels.extent().height * zoom};
  Reference to = exactly(Texels(from.texels.layout(), extent));
  for (std::size_t i = 0; i < extent.count(); ++i) {
    const Offset at = to.texels.offset_of(i);
    const std::size_t source =
        from.texels.index_of({at.x / zoom, (flip ? extent.height - 1 - at.y : at.y) / zoom});
    std::copy_n(from.texels.data(source), from.texels.layout().bytes, to.texels.data(i));
    to.roundings[i] = from.roundings[source];
  }
  return to;
}

Reference resolved(const Reference& samples) {
  const Extent extent{samples.texels.extent().width, samples.texels.extent().height};
  Reference to = cropped(samples, {}, extent);
  for (std::size_t i = extent.count(); i < samples.texels.count(); ++i) {
    const std::size_t texel = i % extent.count();
    to.roundings[texel] = same_texel(samples.texels, i, texel)
                              ? std::max(to.roundings[texel], samples.roundings[i])
                              : kUndefined;
  }
  return to;
}

Reference minified(const Reference& level, Extent next) {
  const Value color = level.texels.value(0);
  bool known = std::ranges::none_of(level.texels.layout().channels, [&](const Channel& channel) {
    return channel.bits >= 4 && at_an_end(color[channel.component]);
  });
  for (std::size_t i = 1; known && i < level.texels.count(); ++i) {
    known = same_texel(level.texels, i, 0);
  }
  // It may round once to read and once to write.
  return exactly(Texels(level.texels.layout(), next, color),
                 known ? std::ranges::max(level.roundings) + 2 : kUndefined);
}

Reference combined(const Reference& old, const Texels& drawn,
                   const std::function<Value(const Value&, const Value&)>& rule) {
  Reference to = old;
  for (std::size_t i = 0; i < drawn.count(); ++i) {
    to.texels.set(i, rule(old.texels.value(i), drawn.value(i)));
    to.roundings[i] = std::max<std::uint8_t>(old.roundings[i], 1);
  }
  return to;
}

}  // namespace interop
