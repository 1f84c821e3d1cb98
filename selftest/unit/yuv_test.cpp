#include <gtest/gtest.h>

#include <algorithm>

#include "base/errors.h"
#include "format/yuv_frame.h"
#include "shipped_table.h"

namespace interop::yuv_test {

constexpr Extent kExtent{32, 16};

const YuvFormat& named(std::string_view name) {
  return shipped_table().yuv.at(std::ranges::find(shipped_table().yuv, name, &YuvFormat::name) -
                                shipped_table().yuv.begin());
}

Texels plane_of(std::string_view name, std::size_t index) {
  return YuvFrame(named(name), kExtent, {0, 7}).plane(index);
}

std::string refusal(std::string_view row) {
  try {
    parse_format_table(
        "vk_format,drm_fourcc,yuv_layout,drm_padded,bytes,bit_order,gl,gl_render,gl_image,gles,"
        "gles_render,gles_filter,gles_image,gl_internal_format,gl_format,gl_type\n" +
            std::string(row),
        "t.csv");
  } catch (const CannotRun& error) {
    return error.what();
  }
  return "accepted";
}

// The 8-bit codes of the colour bars' red, as BT.601 and BT.709 give them.
TEST(Yuv, ConvertsKnownColours) {
  const auto expect = [](const std::array<double, 3>& rgb, const std::array<double, 3>& due) {
    for (unsigned c = 0; c < 3; ++c) {
      EXPECT_NEAR(rgb.at(c), due.at(c), 0.005);
    }
  };
  expect(yuv_to_rgb(kYuvConversions[0], 8, {81, 90, 240}), {1, 0, 0});
  expect(yuv_to_rgb(kBt709Narrow, 8, {63, 102, 240}), {1, 0, 0});
  expect(yuv_to_rgb(kBt709Narrow, 10, {940, 512, 512}), {1, 1, 1});
  expect(yuv_to_rgb(kYuvConversions[1], 8, {29, 255, 107}), {0, 0, 1});
}

TEST(Yuv, NoConversionPassesForAnother) {
  for (const std::string_view name : {"NV12", "Y416"}) {
    const YuvFrame frame(named(name), kExtent, {0, 7});
    for (const YuvConversion& one : kYuvConversions) {
      for (const YuvConversion& other : kYuvConversions) {
        EXPECT_EQ(wrong_texels(frame.rgb(one).texels, frame.rgb(other)).empty(),
                  one.name == other.name)
            << one.name << " as " << other.name;
      }
    }
  }
}

TEST(Yuv, FourccsOrderTheSameSamplesDifferently) {
  const Texels luma = plane_of("YUV420", 0);
  const std::byte u = *plane_of("YUV420", 1).data();
  const std::byte v = *plane_of("YUV420", 2).data();
  ASSERT_NE(u, v);
  const auto first = [](std::string_view name, std::size_t index) {
    return plane_of(name, index).cropped({}, {}).bytes();
  };
  EXPECT_EQ(first("YVU420", 1), std::vector{v});
  EXPECT_EQ(first("NV12", 1), (std::vector{u, v}));
  EXPECT_EQ(first("NV21", 1), (std::vector{v, u}));
  EXPECT_EQ(first("YUYV", 0), (std::vector{*luma.data(0), u, *luma.data(1), v}));
  EXPECT_EQ(first("P010", 0).back(), *luma.data());
  EXPECT_EQ(plane_of("NV12", 1).extent(), (Extent{16, 8}));
  EXPECT_EQ(plane_of("NV16", 1).extent(), (Extent{16, 16}));
}

TEST(Yuv, TheTableNamesTheCauseOfABadRow) {
  const std::vector<std::pair<const char*, const char*>> rows{
      {"undefined,nv21,420:y8/v8u8", "accepted"},
      {"UNDEFINED,NV21", "t.csv:2: column 'yuv_layout' is empty"},
      {"UNDEFINED,,420:Y8/V8U8", "t.csv:2: column 'drm_fourcc' is empty"},
      {"UNDEFINED,NV21,Y8/V8U8", "must start with '420:'"},
      {"UNDEFINED,NV21,420:Y8/V8Q8", "'Q8' is not"},
      {"UNDEFINED,NV21,420:Y8/V8U7", "whole bytes"},
      {"UNDEFINED,NV21,420:Y8/", "whole bytes"},
      {"UNDEFINED,NV21,420:Y8/V8", "needs Y, U and V"},
      {"UNDEFINED,NV21,420:Y8U8Y8V8", "do not fit the subsampling"},
      {"UNDEFINED,NV21,422:Y8U8Y16V8", "differ in width"},
      {"UNDEFINED,NV21,420:Y8/V8U8\nUNDEFINED,NV21,420:Y8/V8U8", "t.csv:3: NV21 already has a row"},
      {"G8_B8R8_2PLANE_420_UNORM,NV12,420:Y16/U16V16,,3,fixed,no,no,no,no,no,no,no",
       "does not describe"},
      {"B8G8R8A8_UNORM,ARGB8888,,XRGB8888,4,fixed,no,no,no,no,no,no,no", "accepted"},
      {"B8G8R8A8_UNORM,ARGB8888,,XBGR8888,4,fixed,no,no,no,no,no,no,no", "X in the place of A"}};
  for (const auto& [row, cause] : rows) {
    EXPECT_NE(refusal(row).find(cause), std::string::npos) << row << ": " << refusal(row);
  }
}

}  // namespace interop::yuv_test
