#include <fmt/format.h>
#include <gtest/gtest.h>

#include "base/errors.h"
#include "format/csv.h"
#include "shipped_table.h"

namespace interop::table_test {

constexpr std::string_view kHeader =
    "vk_format,bytes,gl_internal_format,gl_format,gl_type,bit_order,gl,gl_render,gl_image,gles,"
    "gles_render,gles_filter,gles_image\n";
constexpr std::string_view kRow =
    "R16_SFLOAT,2,GL_R16F,GL_RED,GL_HALF_FLOAT,fixed,core,core,GL4.2,core,ES3.2|EXT_a,core,no\n";

std::string clean() {
  return std::string(kHeader) + std::string(kRow);
}

std::string replaced(std::string text, std::string_view from, std::string_view to) {
  for (std::size_t at = 0; (at = text.find(from, at)) != std::string::npos; at += to.size()) {
    text.replace(at, from.size(), to);
  }
  return text;
}

std::string as_utf16(std::string_view text, bool big_endian) {
  std::string wide;
  for (const char c : text) {
    wide += big_endian ? std::string{'\0', c} : std::string{c, '\0'};
  }
  return wide;
}

std::string outcome(std::string_view bytes) {
  try {
    std::string text;
    for (const Format& format : parse_format_table(bytes, "t.csv")) {
      text += fmt::format("{} {:x} {:x} {}", format.name, format.gl.internal_format, format.gl.type,
                          to_string(format.on_gles.render));
    }
    return text;
  } catch (const CannotRun& error) {
    return error.what();
  }
}

TEST(Table, ReadsWhatPeopleSave) {
  ASSERT_EQ(outcome(clean()), "R16_SFLOAT 822d 140b ES3.2 or EXT_a");
  const std::vector<std::string> variants{
      "\xEF\xBB\xBF" + clean(),
      "\xFF\xFE" + as_utf16(replaced(clean(), ",", "\t"), false),
      "\xFE\xFF" + as_utf16(clean(), true),
      as_utf16(clean(), false),
      replaced(clean(), "\n", "\r\n"),
      replaced(clean(), "\n", "\r"),
      "sep=;\n" + replaced(clean(), ",", ";"),
      '"' + replaced(replaced(clean(), ",", "\",\""), "\n", "\"\n\"") + '"',
      replaced(clean(), ",", " , "),
      replaced(replaced(clean(), "vk_format", "VK Format"), "R16_SFLOAT", "vk_format_r16_sfloat"),
      "Our formats, \"draft\n\n" +
          replaced(clean(), "\n", "\n,,,\n\n# a comment, with \" a quote\n"),
      "notes," + std::string(kHeader) + "\"two\nlines, caf\xE9\"," + std::string(kRow),
      replaced(replaced(clean(), "vk_format,bytes", "bytes,vk_format"), "R16_SFLOAT,2",
               "2.0,R16_SFLOAT"),
  };
  for (const std::string& variant : variants) {
    EXPECT_EQ(outcome(variant), outcome(clean())) << variant;
  }
}

TEST(Table, NamesTheLineAndTheCause) {
  const std::vector<std::pair<std::string, const char*>> mistakes{
      {replaced(clean(), "R16_SFLOAT", "R17_SFLOAT"), "t.csv:2: unknown vk_format 'R17_SFLOAT'"},
      {replaced(clean(), "R16_SFLOAT", "R16_USCALED"),
       "t.csv:2: R16_USCALED is a Vulkan format of a kind"},
      {clean() + "\n" + std::string(kRow), "t.csv:4: R16_SFLOAT already has a row, on line 2"},
      {replaced(clean(), ",2,", ",4,"), "t.csv:2: column 'bytes' says 4, but R16_SFLOAT has 2"},
      {replaced(clean(), "GL_R16F", "GL_R32F"), "t.csv:2: GL_R32F has other channels or sizes"},
      {replaced(clean(), "GL_RED", "GL_RG"),
       "t.csv:2: GL_RG with GL_HALF_FLOAT has other channels or sizes"},
      {replaced(clean(), "GL4.2", "maybe"), "t.csv:2: column 'gl_image': 'maybe' is not"},
      {replaced(clean(), ",no\n", "\n"), "t.csv:2: column 'gles_image' is empty"},
      {replaced(clean(), ",no\n", ",no,x\n"), "t.csv:2: 'x' stands beyond the last column"},
      {replaced(clean(), "fixed", "\"fixed"), "t.csv:2: a quote is never closed"},
      {replaced(clean(), "gl_type", "bytes"), "t.csv:1: column 'bytes' stands more than once"},
      {std::string(kHeader), "t.csv:1: no format follows"},
      {"", "t.csv:1: no line is a header"},
  };
  for (const auto& [text, message] : mistakes) {
    EXPECT_TRUE(outcome(text).starts_with(message)) << outcome(text);
  }
}

TEST(Table, TheReleasedTableStillOpens) {
  const FormatTable released = load_format_table(RELEASED_FORMATS_CSV);
  EXPECT_EQ(released.size(), 134U);
  EXPECT_TRUE(released.yuv.empty());
  for (const Format& format : released) {
    EXPECT_EQ(format.drm_fourcc, shipped(format.name).drm_fourcc);
    EXPECT_EQ(format.padded_fourcc, 0U);
  }
}

TEST(Table, RefusesAnEndlessFile) {
  EXPECT_THROW(load_format_table("/dev/zero"), CannotRun);
}

TEST(Table, OpenClNamesMustDescribeTheFormat) {
  const auto with = [](std::string_view cells) {
    return replaced(std::string(kHeader), "\n", ",cl_order,cl_type\n") +
           replaced(std::string(kRow), "\n", cells);
  };
  const Format format = parse_format_table(with(",cl_r,half_float"), "t.csv").at(0);
  EXPECT_EQ(std::pair(format.cl_order, format.cl_type), std::pair(0x10B0U, 0x10DDU));
  EXPECT_EQ(outcome(with(",CL_R,CL_FLOAT")),
            "t.csv:2: CL_R with CL_FLOAT does not describe R16_SFLOAT");
  EXPECT_EQ(outcome(with(",CL_X,CL_FLOAT")), "t.csv:2: unknown cl_order 'CL_X'");
  EXPECT_EQ(outcome(with(",CL_R,")), "t.csv:2: column 'cl_type' is empty");
}

}  // namespace interop::table_test
