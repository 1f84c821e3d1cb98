#include "harness/pictures.h"

#include <png.h>

#include <algorithm>

namespace interop {
namespace {

using Rgb = std::array<unsigned char, 3>;

constexpr unsigned kLargestPicture = 256;  // pixels, each way
// Half the picture, so that every texel is at least two pixels wide.
constexpr unsigned kLargestWindow = kLargestPicture / 2;

// The top bits of each code, which shows integers and floats of any range. Alpha is left out.
Rgb to_rgb(const Texels& texels, std::size_t index) {
  Rgb rgb{};
  for (const Channel& channel : texels.layout().channels) {
    if (channel.component < rgb.size()) {
      rgb[channel.component] =
          std::uint64_t{load_code(channel, texels.data(index))} * 255 / channel.mask();
    }
  }
  return texels.layout().channels.size() == 1 ? Rgb{rgb[0], rgb[0], rgb[0]} : rgb;
}

template <typename ColorAt>
std::vector<unsigned char> encode_png(Extent window, ColorAt color_at) {
  const unsigned scale = kLargestPicture / std::max(window.width, window.height);
  png_image image{.version = PNG_IMAGE_VERSION,
                  .width = window.width * scale,
                  .height = window.height * scale,
                  .format = PNG_FORMAT_RGB};
  std::vector<Rgb> pixels;
  for (unsigned y = 0; y < image.height; ++y) {
    for (unsigned x = 0; x < image.width; ++x) {
      pixels.push_back(color_at(x / scale, y / scale));
    }
  }
  png_alloc_size_t size = PNG_IMAGE_PNG_SIZE_MAX(image);
  std::vector<unsigned char> file(size);
  if (png_image_write_to_memory(&image, file.data(), &size, 0, pixels.data(), 0, nullptr) == 0) {
    throw std::runtime_error(fmt::format("libpng: {}", image.message));
  }
  file.resize(size);
  return file;
}

}  // namespace

std::map<std::string, std::vector<unsigned char>> draw_pictures(const Evidence& evidence) {
  const std::vector<std::size_t> wrong = wrong_texels(evidence.actual, evidence.expected);
  const Extent whole = evidence.actual.extent();
  const Extent window{std::min(whole.width, kLargestWindow), std::min(whole.height, kLargestWindow),
                      1};
  const Offset first = evidence.actual.offset_of(wrong.at(0));
  const auto start = [](unsigned at, unsigned size, unsigned limit) {
    return std::min(at - std::min(at, size / 2), limit - size);
  };
  const Offset from{start(first.x, window.width, whole.width),
                    start(first.y, window.height, whole.height), first.z};

  const Texels expected = evidence.expected.texels.cropped(from, window);
  const Texels actual = evidence.actual.cropped(from, window).converted(expected.layout());
  const auto picture_of = [&](const Texels& texels) {
    return encode_png(window, [&](unsigned x, unsigned y) {
      return to_rgb(texels, texels.index_of({x, y, 0}));
    });
  };
  const auto marks = [&](unsigned x, unsigned y) {
    const std::size_t index = evidence.actual.index_of({from.x + x, from.y + y, from.z});
    return std::ranges::binary_search(wrong, index) ? Rgb{230, 30, 30} : Rgb{40, 40, 40};
  };
  return {{"expected", picture_of(expected)},
          {"actual", picture_of(actual)},
          {"difference", encode_png(window, marks)}};
}

}  // namespace interop
