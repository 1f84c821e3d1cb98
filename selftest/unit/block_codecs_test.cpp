#include "format/block_codecs.h"

#include <gtest/gtest.h>

#include "gl/readers.h"
#include "gl/writers.h"
#include "shipped_table.h"

namespace interop::block_codecs_test {

// No software Vulkan driver has ETC2, EAC or ASTC, so the suite cannot show that those decoders are
// right. Mesa's GL decodes them all in ordinary textures.
TEST(BlockCodecs, AgreeWithMesasDecoders) {
  const auto displays = gl::Display::open_all();
  ASSERT_FALSE(displays.empty());
  gl::Context context(*displays.back(), {.api = Api::gles});
  for (const Format& format : shipped_table()) {
    if (format.compression) {
      const ImageSpec spec{.format = &format};
      gl::Texture texture(context, spec);
      const Patch blocks = pattern(spec, {});
      gl::upload(texture, blocks);
      const Texels actual = gl::fetch(texture, {});
      const Reference expected = decompress(*format.compression, blocks.texels, spec.extent);
      const auto wrong = wrong_texels(actual, expected);
      EXPECT_TRUE(wrong.empty()) << format.name << ": "
                                 << describe_wrong_texels(actual, expected, wrong);

      const Reference other =
          decompress(*format.compression, pattern(spec, {1}).texels, spec.extent);
      EXPECT_GT(wrong_texels(actual, other).size(), actual.count() / 2) << format.name;
    }
  }
}

}  // namespace interop::block_codecs_test
