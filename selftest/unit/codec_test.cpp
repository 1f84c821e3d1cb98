#include <gtest/gtest.h>

#include <cmath>
#include <cstring>
#include <random>
#include <vulkan/vulkan_format_traits.hpp>

#include "format/bit_order.h"
#include "format/pattern.h"
#include "shipped_table.h"
#include "vulkan/api.h"

namespace interop::codec_test {

struct Example {
  const char* format;
  std::uint64_t bits;
  Value value;
};

// Worked out from the specifications' equations.
constexpr std::array<Example, 21> kExamples{{
    {"R8G8B8A8_UNORM", 0xFF'00'CC'33, {0.2, 0.8, 0, 1}},
    {"B8G8R8A8_UNORM", 0xFF'00'CC'33, {0, 0.8, 0.2, 1}},
    {"A8B8G8R8_UINT_PACK32", 0x04'03'02'01, {1, 2, 3, 4}},
    {"R8G8_SNORM", 0x7F'81, {-1, 1, 0, 1}},
    {"R8G8B8_SINT", 0x7F'FF'80, {-128, -1, 127, 1}},
    {"R8G8B8A8_SRGB", 0x33'FF'BC'0A, {0.003035269835, 0.502886458, 1, 0.2}},
    {"R16_UNORM", 0x3333, {0.2, 0, 0, 1}},
    {"R16G16_SNORM", 0x0001'FFFF, {-1.0 / 32767, 1.0 / 32767, 0, 1}},
    {"R16G16B16A16_SFLOAT", 0x0001'7BFF'C000'3C00, {1, -2, 65504, 0x1p-24}},
    {"R32G32_SFLOAT", 0xC0490000'3F800000, {1, -3.140625, 0, 1}},
    {"R32G32_SINT", 0x7FFFFFFF'80000000, {-2147483648.0, 2147483647, 0, 1}},
    {"R32_UINT", 0xFFFFFFFF, {4294967295.0, 0, 0, 1}},
    {"R4G4B4A4_UNORM_PACK16", 0xF3C0, {1, 0.2, 0.8, 0}},
    {"A4R4G4B4_UNORM_PACK16", 0xF3C0, {0.2, 0.8, 0, 1}},
    {"R5G6B5_UNORM_PACK16", 0b11111'010101'00001, {1, 1.0 / 3, 1.0 / 31, 1}},
    {"A1R5G5B5_UNORM_PACK16", 0b1'00000'00010'11111, {0, 2.0 / 31, 1, 1}},
    {"B5G5R5A1_UNORM_PACK16", 0b11111'00000'00001'0, {1.0 / 31, 0, 1, 0}},
    {"A2B10G10R10_UINT_PACK32", 2U << 30 | 1023 << 20 | 512 << 10 | 1, {1, 512, 1023, 2}},
    {"B10G11R11_UFLOAT_PACK32",
     (16U << 5 | 16) << 22 | (30 << 6 | 63) << 11 | 15 << 6,
     {1, 65024, 3, 1}},
    {"E5B9G9R9_UFLOAT_PACK32", 16U << 27 | 1 << 18 | 128 << 9 | 256, {1, 0.5, 1.0 / 256, 1}},
    {"E5B9G9R9_UFLOAT_PACK32", 31U << 27 | 511, {65408, 0, 0, 1}},
}};

std::uint64_t encoded(const char* format, const Value& value) {
  std::uint64_t bits = 0;
  encode(shipped(format).layout(), value, reinterpret_cast<std::byte*>(&bits));
  return bits;
}

TEST(Codec, AgreesWithWorkedExamples) {
  for (const Example& example : kExamples) {
    const Value value =
        decode(shipped(example.format).layout(), reinterpret_cast<const std::byte*>(&example.bits));
    for (unsigned c = 0; c < 4; ++c) {
      EXPECT_NEAR(value[c], example.value[c], 1e-9) << example.format << " component " << c;
    }
    EXPECT_EQ(encoded(example.format, example.value), example.bits) << example.format;
  }
}

TEST(Codec, ClampsAndRounds) {
  EXPECT_EQ(encoded("R8G8_UNORM", {-0.5, 7}), 0xFF00U);
  EXPECT_EQ(encoded("R8_SNORM", {-2}), 0x81U);
  EXPECT_EQ(encoded("R8G8_SINT", {-300, 300}), 0x7F80U);
  EXPECT_EQ(encoded("R16_SFLOAT", {1 + 0x1p-11}), 0x3C00U);  // ties go to even
  EXPECT_EQ(encoded("R16_SFLOAT", {1 + 0x3p-11}), 0x3C02U);
  EXPECT_EQ(encoded("R16G16_SFLOAT", {1e6, 0}), 0x7C00U);
  EXPECT_EQ(encoded("B10G11R11_UFLOAT_PACK32", {-1, 0, 0}), 0U);
  EXPECT_EQ(encoded("E5B9G9R9_UFLOAT_PACK32", {1.999, 0, 0}), 17U << 27 | 256);
  const std::byte lowest{0x80};
  EXPECT_EQ(decode(shipped("R8_SNORM").layout(), &lowest)[0], -1);
}

TEST(Codec, PatternsSurviveAShaderBitForBit) {
  std::mt19937 random(1);
  for (const Format& format : shipped_table()) {
    if (format.plain()) {
      const Texels texels = noise(format.layout(), {64, 64},
                                  {random() % 5U == 0 ? 1U : 0U, static_cast<unsigned>(random())});
      EXPECT_TRUE(texels.for_shader().converted(format.layout()) == texels) << format.name;
      EXPECT_TRUE(!format.named_in_gl() ||
                  texels.converted(format.gl.transfer).converted(format.layout()) == texels)
          << format.name;
    }
  }
}

TEST(Codec, EncodesToWithinHalfAStep) {
  std::mt19937 random(2);
  std::uniform_real_distribution<double> unit(0, 1);
  for (const Format& format : shipped_table()) {
    for (int round = 0; format.plain() && round < 200; ++round) {
      const double wanted = unit(random);
      const Value stored = Texels(format.layout(), {}, {wanted, wanted, wanted, wanted}).value(0);
      for (const Channel& channel : format.layout().channels) {
        const double got = stored[channel.component];
        EXPECT_LE(std::abs(got - wanted), step_size(channel, std::max(got, wanted)) * 0.5001)
            << format.name;
      }
    }
  }
}

TEST(Table, AgreesWithVulkansFormatTraits) {
  const std::map<Numeric, std::string_view> words{
      {Numeric::unorm, "UNORM"},   {Numeric::snorm, "SNORM"},    {Numeric::srgb, "SRGB"},
      {Numeric::uint, "UINT"},     {Numeric::sint, "SINT"},      {Numeric::sfloat, "SFLOAT"},
      {Numeric::ufloat, "UFLOAT"}, {Numeric::mantissa, "UFLOAT"}};
  for (const Format& format : shipped_table()) {
    const auto id = static_cast<vk::Format>(format.vk_format);
    SCOPED_TRACE(format.name);
    EXPECT_EQ(format.bytes, vk::blockSize(id));
    EXPECT_EQ(format.compression ? format.compression->width : 1, vk::blockExtent(id)[0]);
    EXPECT_EQ(format.compression ? format.compression->height : 1, vk::blockExtent(id)[1]);
    if (!format.plain()) {
      continue;
    }
    const TexelLayout& layout = format.layout();
    ASSERT_EQ(layout.channels.size(), vk::componentCount(id));
    for (std::uint8_t i = 0; i < vk::componentCount(id); ++i) {
      const Channel* channel =
          layout.find(std::string_view("RGBA").find(*vk::componentName(id, i)));
      ASSERT_NE(channel, nullptr);
      // These headers give that format a 10-bit red. A worked example above covers it.
      const bool erratum = VK_HEADER_VERSION <= 239 && id == vk::Format::eB10G11R11UfloatPack32;
      EXPECT_TRUE(erratum || channel->bits == vk::componentBits(id, i));
      EXPECT_TRUE(channel->component == 3 ||
                  words.at(channel->numeric) == vk::componentNumericFormat(id, i));
    }
  }
}

TEST(BitOrder, NamesOnlyAnotherVulkanOrder) {
  const TexelLayout& layout = shipped("R4G4B4A4_UNORM_PACK16").layout();
  const auto stored_as = [&](std::uint16_t bits) {
    Texels texels(layout, {});
    std::memcpy(texels.data(), &bits, sizeof bits);
    return other_bit_order(texels);
  };
  EXPECT_EQ(stored_as(0xFA51), std::nullopt);
  EXPECT_EQ(stored_as(0x1FA5), "ARGB");
  EXPECT_EQ(stored_as(0x5AF1), "BGRA");
  EXPECT_EQ(stored_as(0xAF51),
            std::nullopt);  // no format has this order, so the case runs and fails
}

}  // namespace interop::codec_test
