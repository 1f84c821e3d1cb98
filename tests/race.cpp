// Each operation next to a handover, with one side late.
#include <algorithm>

#include "harness/pairwise.h"
#include "harness/script_cases.h"

namespace interop::race {
namespace {

using namespace sequences;  // NOLINT(google-build-using-namespace): the file is made of them

constexpr std::array kPositions{Position::first, Position::last};

// The lists below choose the names of cases, so a new value needs an array of its own.
// One of each kind of reader and writer, with the shared object's role.
constexpr std::array<std::pair<std::string_view, std::string_view>, 13> kKinds{
    {{"gl.draw", "alone"},
     {"gl.clear", "alone"},
     {"gl.upload", "alone"},
     {"gl.store", "alone"},
     {"gl.fetch", "alone"},
     {"gl.read_pixels", "alone"},
     {"gl.blit_from", "source"},
     {"gl.read_vertex", "alone"},
     {"gl.write_storage", "alone"},
     {"vk.render", "alone"},
     {"vk.copy", "alone"},
     {"vk.fetch", "alone"},
     {"vk.write_copy", "alone"}}};
// From `varied` to `own_batch`. Whether a second wait holds does not depend on what follows it.
constexpr std::size_t kPatternsInPairs = 6;
constexpr std::array kOtherMethods{Method::timeline,       Method::fence,
                                   Method::fence_on_host,  Method::sync_semaphore,
                                   Method::dma_buf_fences, Method::implicit};

// A race gains nothing from running with every modifier.
Sharing with_one_modifier(Sharing sharing) {
  if (sharing.dma_buf) {
    sharing.dma_buf->one_modifier = true;
  }
  return sharing;
}

void add(Group& group, const Race& race) {
  const Setup& setup = race.setup;
  CaseName name(setup.api, Parameter{"handover", word_for(race.method)}, setup.sharing,
                Parameter{"operation", word_for(*setup.operation)}, Parameter{"role", setup.role},
                Parameter{"position", kPositionWords.at(static_cast<std::size_t>(race.position))},
                Parameter{"pattern", kPatternWords.at(static_cast<std::size_t>(race.pattern))});
  if (std::ranges::count(group.cases, name.text, &Case::name) == 0) {  // the rules below overlap
    group.cases.push_back(fixed_case(std::move(name), race));
  }
}

// On the plainest object that the operation takes.
void add_plainest(Group& group, Race race) {
  for (const std::string_view shape : kShapes) {
    for (const std::string_view variant : {kOneLevel, std::string_view()}) {
      for (const char* format : kExercisedFormats) {
        race.setup.format = find_format(script_formats(), format);
        race.setup.shape = shape;
        race.setup.variant = shape == "2d" ? variant : "";
        if (exists(race)) {
          add(group, race);
          return;
        }
      }
    }
  }
}

void add_every_operation(Group& group, Api api, Method method, const Sharing& sharing) {
  for (const Operation& operation : operations()) {
    const bool wanted =
        operation.object != Operand::none && (operation.side() == Side::gl || api == Api::gles);
    for (const std::string_view role : {"alone", "destination", "source"}) {
      for (const Position position : kPositions) {
        if (wanted && (operation.source == Operand::none) == (role == "alone")) {
          add_plainest(group, {{&operation, api, nullptr, "", role, "", sharing},
                               method,
                               position,
                               Pattern::plain});
        }
      }
    }
  }
}

// What a wait or a signal forgets rarely depends on the operation, so the plainest ones meet every
// pattern under every method.
void add_every_pattern(Group& group, Method method, const Sharing& sharing) {
  constexpr std::array<std::pair<std::string_view, Position>, 4> kPlainest{
      {{"gl.fetch", Position::first},
       {"vk.read", Position::first},
       {"gl.draw", Position::last},
       {"vk.render", Position::last}}};
  const Format* format = find_format(script_formats(), kExercisedFormats[0]);
  for (const auto& [operation, position] : kPlainest) {
    for (std::size_t pattern = 2; pattern < kPatternWords.size(); ++pattern) {
      const Race race{
          {find_operation(operation), Api::gles, format, "2d", "alone", kOneLevel, sharing},
          method,
          position,
          static_cast<Pattern>(pattern)};
      if (exists(race)) {
        add(group, race);
      }
    }
  }
}

void add_all_pairs(Group& group, std::span<const Method> methods,
                   const std::vector<Sharing>& sharings) {
  const Format* format = find_format(script_formats(), kExercisedFormats[0]);
  const auto race_of = [&](const Combination& each) {
    const auto& [operation, role] = kKinds.at(each[0]);
    return Race{{find_operation(operation), kGlApis.at(each[1]), format, "2d", role, kOneLevel,
                 with_one_modifier(sharings.at(each[2]))},
                methods[each[3]],
                kPositions.at(each[4]),
                static_cast<Pattern>(each[5] + 1)};
  };
  for (const Combination& each :
       all_pairs({kKinds.size(), kGlApis.size(), sharings.size(), methods.size(), kPositions.size(),
                  kPatternsInPairs},
                 [&](const Combination& tried) { return exists(race_of(tried)); })) {
    add(group, race_of(each));
  }
}

}  // namespace

void add_cases(Registry& registry) {
  Group& group = registry.group(
      {.name = "race",
       .summary = "Each reader and writer is the first thing after a wait for a late side, and the "
                  "last before the signal of one. All pairs of a kind of operation, a method of "
                  "handover, a way of sharing and a pattern of waits. A control lacks the wait.",
       .rules = {{"EXT_external_objects, sections 4.2.3 and 4.2.4",
                  "A wait holds back all of GL's later commands, and a signal follows all its "
                  "earlier ones, in any context of the share group."},
                 {"EGL_KHR_wait_sync, and EGL_ANDROID_native_fence_sync, section 3.8.1",
                  "So do a server wait and a native fence."}}});

  for (const Api api : kGlApis) {
    add_every_operation(group, api, Method::semaphore, kOpaque);
  }
  add_every_operation(group, Api::gles, Method::fence, with_one_modifier(kDmaBufSharings[0]));

  add_every_pattern(group, Method::semaphore, kOpaque);
  for (const Method method : kOtherMethods) {
    add_every_pattern(group, method, kOpaque);
    add_every_pattern(group, method, with_one_modifier(kDmaBufSharings[0]));
  }

  // Semaphores have pairs of their own, as some drivers have nothing else.
  const vulkan::Creation& minimal = vulkan::kApplications[0];
  std::vector<Sharing> sharings{kOpaque, {.name = minimal.name, .creation = &minimal}};
  add_all_pairs(group, std::array{Method::semaphore}, sharings);
  sharings.insert(sharings.end(), kDmaBufSharings.begin(), kDmaBufSharings.end());
  add_all_pairs(group, kOtherMethods, sharings);
}

}  // namespace interop::race
