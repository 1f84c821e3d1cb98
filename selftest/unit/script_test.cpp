#include <gtest/gtest.h>

#include "base/errors.h"
#include "sequences/generator.h"
#include "sequences/script_text.h"

namespace interop::sequences::script_test {

constexpr std::string_view kStart =
    "interop-script 1 api=gles seed=0\nimage a R8G8B8A8_UNORM 2d 8x8 levels=2\nbuffer b 64\n";

std::string refusal(const std::string& text) {
  try {
    parse_script(text, "f");
  } catch (const CannotRun& error) {
    return error.what();
  }
  return "accepted";
}

TEST(Script, EveryGeneratedOneIsValidAndSurvivesItsText) {
  for (std::uint32_t seed = 0; seed < 600; ++seed) {
    const std::string text = to_string(generate(
        {seed % 2 == 0 ? Api::gl : Api::gles, kThemes.at(seed / 2 % kThemes.size()), seed, ~0U}));
    ASSERT_EQ(to_string(parse_script(text, "f")), text);
    ASSERT_EQ(to_string(repair_script(text)), text);
  }
}

TEST(Script, TheGeneratorReachesEveryOperation) {
  std::set<const Operation*> used;
  for (std::uint32_t seed = 0; seed < 3000; ++seed) {
    for (const Step& step : generate({seed % 2 == 0 ? Api::gl : Api::gles,
                                      kThemes.at(seed / 2 % kThemes.size()), seed, ~0U})
                                .steps) {
      used.insert(step.operation);
    }
  }
  for (const Operation& operation : operations()) {
    EXPECT_TRUE(used.contains(&operation)) << operation.name;
  }
}

TEST(Script, NamesTheLineAndTheCause) {
  const std::vector<std::pair<std::string, std::string>> mistakes{
      {"gl.upload a", "needs GL to hold 'a'"},
      {"vk.copy c", "no object is named 'c'"},
      {"vk.copy b", "a buffer for an image"},
      {"vk.copy a level=2", "outside"},
      {"vk.copy a x=4 width=5", "outside"},
      {"vk.copy a width=4294967295 x=1", "outside"},
      {"vk.copy a x=-1", "not a whole number"},
      {"vk.copy a x=1 x=2", "stands twice"},
      {"vk.copy a stencil", "outside"},
      {"vk.copy a flip", "takes no 'flip'"},
      {"vk.copy_from a", "needs from="},
      {"vk.copy_from a from=a", "another level"},
      {"vk.fill b offset=2", "offset"},
      {"vk.paint a", "is no operation"},
      {"gl.get_image a", "does not exist in gles"},
      {"to_vulkan a", "holds it already"},
      {"buffer a 16", "exists already"},
      {"image c R8_UNORM 2d 4096x4096", "sides of 1 to 1024"},
      {"image c R8_UNORM cube 4x4", "does not suit"},
      {"image c BC1 2d 4x4", "not a format of scripts"},
      {"gl.wait a", "must list the objects of Vulkan's last signal"},
      {"gl.signal a", "Vulkan holds it already"},
      {"vk.delay a", "takes no object"},
      {"vk.read a pending", "one level"},
      {"gl.orphan b", "needs GL to hold"},
      {"image c R8_UNORM 2d 4x4 padded", "only for a 'dmabuf'"},
      {"image c R8_UNORM 2d 4x4 dmabuf padded", "such a fourcc"},
      {"image c R8_UNORM 2d 4x4 dmabuf by=me", "not one of vulkan, gl, gbm"},
      {"image c R8_UNORM 2d 4x4 dmabuf modifier=12", "a modifier such as"},
      {"image c R8_UNORM 2d 4x4 dmabuf like=khronos", "exclude one another"},
      {"image c R8_UNORM 2d 4x4 like=me", "not one of khronos"},
      {"end", "no 'repeat' is open"},
      {"repeat 3", "has no 'end'"}};
  for (const auto& [line, cause] : mistakes) {
    const std::string text = refusal(std::string(kStart) + line + "\n\n");
    EXPECT_TRUE(text.starts_with("f:4: ") && text.find(cause) != std::string::npos)
        << line << ": " << text;
  }
  EXPECT_TRUE(refusal(std::string(kStart) + "repeat 2\nto_gl a\nend")
                  .starts_with("f:6: Vulkan must hold 'a'"));
  EXPECT_TRUE(refusal(std::string(kStart) + "repeat 99999\nvk.read a\nend")
                  .starts_with("f:5: a script may execute"));
  EXPECT_TRUE(refusal(std::string(kStart) + "vk.signal a\ngl.fetch a")
                  .starts_with("f:5: GL must first wait for 'a'"));
  EXPECT_TRUE(refusal(std::string(kStart) + "vk.signal a\ngl.wait_twice a")
                  .starts_with("f:5: only a timeline"));
  EXPECT_TRUE(refusal("interop-script 1 handover=implicit\nbuffer a 64")
                  .starts_with("f:2: this method of handover is only for dma-bufs"));
  EXPECT_TRUE(refusal("interop-script 1\nimage a R8_UNORM 2d 4x4 like=khronos\nimage b R8_UNORM "
                      "2d_ms4 4x4\nvk.resolve a from=b")
                  .starts_with("f:4: vk.resolve needs a usage"));
  EXPECT_TRUE(refusal("# a note\ninterop-script 2\n")
                  .starts_with("f:2: this release reads scripts of version 1"));
  EXPECT_TRUE(refusal("").starts_with("f:1: "));
}

TEST(Script, ReadsWhatEditorsSave) {
  const std::string plain = std::string(kStart) + "vk.copy a x=1 data=2\n";
  std::string wide = "\xFF\xFE";
  for (const char c : plain) {
    wide += {c, '\0'};
  }
  for (const std::string& text :
       {wide, std::string("\xEF\xBB\xBF# mine\r\nINTEROP-SCRIPT 1 api=GLES\r\n\r\n\timage A "
                          "VK_FORMAT_R8G8B8A8_UNORM 2D 8X8 levels = 2\r\n"
                          "\"buffer\";\"b\";64;;\r\nvk.copy a, data=2, x=1  # why")}) {
    EXPECT_EQ(to_string(parse_script(text, "f")), plain);
  }
}

TEST(Script, RepairAddsHandoversAndDropsOrphans) {
  EXPECT_EQ(to_string(repair_script(std::string(kStart) + "vk.copy c\nrepeat 2\ngl.upload a\n")),
            std::string(kStart) + "repeat 2\n  to_gl a\n  gl.upload a\n  to_vulkan a\nend\n");
}

TEST(Script, RepairAddsTheWaitOfASignal) {
  EXPECT_EQ(
      to_string(repair_script(std::string(kStart) + "gl.wait a\nvk.signal a b c\ngl.fetch a\n")),
      std::string(kStart) + "vk.signal a b\ngl.wait a b\ngl.fetch a\n");
}

TEST(Script, LeavesOutKnownFaults) {
  const Script script =
      parse_script(std::string(kStart) + "vk.fill b\nvk.clear a\nvk.read a\n", "f");
  EXPECT_EQ(
      to_string(without(script, {"share/buffer", "vk_clear/2d", "vk_read/3d"})),
      "interop-script 1 api=gles seed=0\nimage a R8G8B8A8_UNORM 2d 8x8 levels=2\nvk.read a\n");
}

TEST(Script, AvoidsAKnownMethod) {
  const Script script = parse_script("interop-script 1 handover=server_wait\nbuffer a 64", "f");
  EXPECT_EQ(without(script, {"handover/timeline"}).method, Method::fence);
  EXPECT_EQ(without(script, {"handover/*_wait"}).method, std::nullopt);
}

TEST(Script, LeavesOutOnlyStepsWithEveryTraitOfAKey) {
  const std::string kept = std::string(kStart) + "vk.clear a\nvk.copy a level=1\n";
  const Script script = parse_script(kept + "vk.clear_on_load a level=1\n", "f");
  EXPECT_EQ(to_string(without(script, {"vk_clear*/r8g8b8a8_unorm/level", "vk_*/*_SRGB"})), kept);
}

}  // namespace interop::sequences::script_test
