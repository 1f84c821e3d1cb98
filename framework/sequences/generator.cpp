#include "sequences/generator.h"

#include <fnmatch.h>

#include <algorithm>

#include "base/text.h"
#include "sequences/exercises.h"

namespace interop::sequences {
namespace {

constexpr std::array kColorFormats{"R8G8B8A8_UNORM",
                                   "R8G8B8A8_UNORM",
                                   "R8G8B8A8_UNORM",
                                   "R8G8B8A8_UNORM",
                                   "R8G8B8A8_UNORM",
                                   "R8G8B8A8_SRGB",
                                   "R8G8B8A8_UINT",
                                   "R8G8_UNORM",
                                   "R8_UNORM",
                                   "A2B10G10R10_UNORM_PACK32",
                                   "R16_UINT",
                                   "R32_UINT",
                                   "R32_SINT",
                                   "R32_SFLOAT",
                                   "R16G16B16A16_SFLOAT",
                                   "R32G32B32A32_UINT",
                                   "R32G32B32A32_SFLOAT"};
constexpr std::array kSampledFormats{"R8G8B8A8_UNORM",      "R8G8B8A8_UNORM", "R8G8B8A8_SRGB",
                                     "R16G16B16A16_SFLOAT", "D16_UNORM",      "D32_SFLOAT_S8_UINT"};
// Each driver has at least one of the combined formats.
constexpr std::array kDepthFormats{"D16_UNORM", "D32_SFLOAT", "D24_UNORM_S8_UINT",
                                   "D32_SFLOAT_S8_UINT"};
constexpr std::array<Extent, 6> kExtents{
    {{37, 21}, {37, 21}, {32, 32}, {16, 16}, {19, 45}, {67, 37}}};
// Hardware compresses only larger images.
constexpr Extent kLargeExtent{259, 131};
constexpr std::array<unsigned, 4> kBufferSizes{1024, 1024, 4096, 16384};
constexpr std::array kLayeredShapes{"2d_array", "2d_array", "3d", "cube"};

// What the fixed sequences leave at its default.
struct Dimensions {
  std::optional<Method> method{};
  Sharing sharing = kOpaque;
  bool splits = false;  // handovers into their signals and waits
  bool races = false;
};

// Most sequences keep the defaults, which every driver has.
Dimensions draw_dimensions(const Recipe& recipe) {
  Random random(~recipe.seed);
  Dimensions drawn{.splits = random.chance(25)};
  drawn.races = drawn.splits && random.chance(20);
  if (recipe.theme == "images" && random.chance(50)) {
    drawn.sharing = random.chance(40) ? kDmaBufSharings[0] : random.pick(kDmaBufSharings);
    drawn.sharing.dma_buf->one_modifier = random.chance(80);
    drawn.method = random.chance(50)
                       ? Method::host_wait
                       : random.pick(std::array{Method::fence, Method::fence_on_host,
                                                Method::sync_semaphore, Method::dma_buf_fences});
    return drawn;
  }
  if (random.chance(15)) {
    drawn.sharing.creation = &vulkan::kApplications.at(random.below(vulkan::kApplications.size()));
  }
  if (random.chance(10)) {
    drawn.method = random.pick(
        std::array{Method::timeline, Method::fence, Method::fence_on_host, Method::sync_semaphore});
  }
  return drawn;
}

class Generator : private Composer {
 public:
  Generator(const Recipe& recipe, const Dimensions& dimensions, const Script& header)
      : Composer(header), recipe_(recipe), dimensions_(dimensions) {}

  Script run() {
    declare_objects();
    choose_operations();
    left_bound_percent = random.chance(50) ? 85 : 0;
    variety_ = random.pick(std::array{10U, 40U, 70U});
    for (unsigned phrases = 5 + random.below(6); phrases > 0; --phrases) {
      add_phrase();
    }
    // The other API reads first, before a read by the holder could put anything right.
    for (unsigned turn = 0; turn < 2; ++turn) {
      for (const std::string& name : names()) {
        if (turn == 0 || find(name)->shared()) {
          read_all(name, other(holder(name)));
        }
      }
    }
    return script();
  }

 private:
  template <typename Names>
  Declaration image(std::string name, const Names& formats, std::string_view shape) {
    ImageSpec spec{.format = find_format(script_formats(), random.pick(formats))};
    set_shape(spec, shape);
    spec.extent = shape == "2d" && random.chance(4) ? kLargeExtent : random.pick(kExtents);
    spec.extent.depth = spec.shape == Shape::d2 ? 1 : 2 + random.below(2);
    if (spec.shape == Shape::cube) {
      spec.extent = {16, 16, 6};
    }
    spec.levels = spec.samples == 1 && random.chance(40) ? 2 + random.below(2) : 1;
    spec.tiling = shape == "2d" && spec.levels == 1 && spec.format->plain() && random.chance(15)
                      ? Tiling::linear
                      : Tiling::optimal;
    return {std::move(name), spec};
  }

  // Most moves need two images of one format.
  Declaration companion(std::string name, const Declaration& first, std::string_view shape) {
    const bool alike = !first.spec.format->plain() || first.spec.samples > 1 || random.chance(70);
    return alike ? image(std::move(name), std::array{first.spec.format->name}, shape)
                 : image(std::move(name), kColorFormats, shape);
  }

  // In the sequence's way of sharing, if that suits the object.
  void declare_shared(const Declaration& plain) {
    Declaration declared = plain;
    declared.dma_buf = dimensions_.sharing.dma_buf;
    declared.creation = dimensions_.sharing.creation;
    if (declared.dma_buf) {
      declared.spec = {.format = plain.spec.format, .extent = plain.spec.extent};
      if (!objection_to(declared).empty()) {
        declared.spec.format = find_format(script_formats(), kColorFormats[0]);
      }
    }
    declare(!plain.buffer && objection_to(declared).empty() ? declared : plain);
  }

  void declare_shared_or_not(Declaration declared) {
    if (random.chance(50)) {
      declared.only_in = random.chance(75) ? Side::gl : Side::vulkan;
    }
    declared.shared() ? declare_shared(declared) : declare(declared);
  }

  void declare_objects() {
    const std::string_view theme = recipe_.theme;
    Declaration first = declare_buffer("a", random.pick(kBufferSizes));
    if (theme == "images") {
      first = image("a", kColorFormats, "2d");
    } else if (theme == "layers") {
      const std::string_view shape = random.pick(kLayeredShapes);
      first = shape != "3d" && random.chance(15) ? image("a", kDepthFormats, shape)
                                                 : image("a", kColorFormats, shape);
    } else if (theme == "samples") {
      first = image("a", kSampledFormats, "2d_ms4");
    } else if (theme == "depth") {
      first = image("a", kDepthFormats, "2d");
    }
    declare_shared(first);
    for (const char* name : {"b", "c"}) {
      if (theme == "mixed") {
        declare_shared_or_not(image(name, kColorFormats, "2d"));
      } else if (first.buffer) {
        declare_shared_or_not(declare_buffer(name, random.pick(kBufferSizes)));
      } else {
        declare_shared_or_not(companion(name, first, *name == 'b' ? "2d" : first.shape()));
      }
      if (random.chance(60)) {
        break;
      }
    }
  }

  // A valid step, nearly always on some shared object.
  std::optional<Step> draw_any(const Operation& operation) {
    const std::vector<std::string> all = names();
    const auto fits = [&](const std::string& name, Operand operand) {
      return find(name)->buffer == (operand == Operand::buffer) &&
             find(name)->only_in.value_or(operation.side()) == operation.side();
    };
    for (unsigned tries = 0; tries < 8; ++tries) {
      std::vector<std::string> objects;
      bool valid = true;
      bool shared = operation.object == Operand::none;
      for (const Operand operand : {operation.object, operation.source}) {
        if (operand != Operand::none) {
          objects.push_back(random.pick(all));
          valid = valid && fits(objects.back(), operand);
          shared = shared || find(objects.back())->shared();
        }
      }
      if (auto step = valid && (shared || random.chance(20)) ? draw(operation, objects, variety_)
                                                             : std::nullopt) {
        return step;
      }
    }
    return std::nullopt;
  }

  // A few, so that one known fault does not spoil every sequence.
  void choose_operations() {
    std::vector<const Operation*> all;
    for (const Operation& operation : operations()) {
      const bool safe =
          !dimensions_.races || (operation.may_race && operation.input != Input::draw_commands);
      if (safe && operation.edition <= recipe_.edition && operation.exists_in(recipe_.api)) {
        all.push_back(&operation);
      }
    }
    const unsigned common = 2 + random.below(2);
    const unsigned count = common + 2 + random.below(2);
    for (unsigned tries = 0; chosen_.size() < count && tries < 1000; ++tries) {
      const Operation* operation = random.pick(all);
      if ((operation->common || chosen_.size() >= common) &&
          std::ranges::count(chosen_, operation) == 0 && draw_any(*operation)) {
        chosen_.push_back(operation);
      }
    }
  }

  Side any_side() { return random.chance(50) ? Side::gl : Side::vulkan; }

  // Each wait then comes when a step needs its object.
  void signal_one_by_one(Side giver) {
    for (const std::string& name : names()) {
      if (find(name)->shared() && holder(name) == giver && random.chance(60)) {
        if (dimensions_.races && random.chance(40)) {
          wait_for({name});
          add({.kind = Step::Kind::delay, .side = giver});
          overwrite({.objects = {name}}, giver);
        }
        add_with_handovers({.kind = Step::Kind::signal,
                            .objects = {name},
                            .side = giver,
                            .manner = random.chance(20) ? Manner::alone : Manner::plain});
      }
    }
  }

  // Hands over all that is shared, as an application does at the end of a frame, or just enough.
  void perform_step(const Step& step) {
    const Side side = step.operation->side();
    if (dimensions_.splits && !in_loop()) {
      signal_one_by_one(other(side));
    }
    if (!step.objects.empty() && random.chance(30)) {
      hand_over(names(), side);
    }
    perform(step, any_side());
  }

  void other_side_reads(const Step& step) {
    if (!step.objects.empty()) {
      read_all(step.objects[0], other(step.operation->side()));
    }
  }

  // Further steps of the same side, most on the same object, with no handover in between.
  void follow_up(const Step& first, unsigned count) {
    for (unsigned tries = 0; count > 0 && tries < 12; ++tries) {
      const Operation& operation = *random.pick(chosen_);
      std::optional<Step> next =
          operation.side() == first.operation->side() ? draw_any(operation) : std::nullopt;
      if (next) {
        (*next)[Arg::fresh] = in_loop() && operation.arguments.has(Arg::fresh) && random.chance(70);
        perform(*next, operation.side());
        --count;
      }
    }
  }

  void add_frames(Step step) {
    const Side partner = other(step.operation->side());
    const bool writes = step.operation->effect == Effect::writes;
    const bool partner_writes = !writes || random.chance(40);
    step[Arg::fresh] = step.operation->arguments.has(Arg::fresh) && random.chance(80);
    add_with_handovers(
        {.kind = Step::Kind::repeat, .rounds = random.pick(std::array{3U, 10U, 18U, 36U, 70U})});
    // Some drivers count uses within a frame, and some count frames.
    const bool hands_over = random.chance(75);
    if (hands_over && partner_writes) {
      overwrite(step, partner);
    }
    perform(step, hands_over ? partner : other(partner));
    follow_up(step, random.below(3) / 2);
    if (hands_over && writes) {
      other_side_reads(step);
    }
    add_with_handovers({.kind = Step::Kind::end});
    if (!hands_over) {
      add_echo(step);
    }
  }

  // The same step again, with the same data, after the other side has written.
  void add_echo(Step step) {
    step[Arg::fresh] = 0;
    if (step.operation->effect != Effect::reads && random.chance(50)) {
      other_side_reads(step);
    }
    overwrite(step, other(step.operation->side()));
    perform_step(step);
    if (step.operation->effect != Effect::reads) {
      other_side_reads(step);
    }
  }

  void replace_object() {
    const Declaration declared = *find(random.pick(names()));
    if (declared.name != "a" || random.chance(50)) {
      add_with_handovers({.kind = Step::Kind::remove, .objects = {declared.name}});
      declare(declared);
    }
  }

  void add_phrase() {
    const std::optional<Step> step =
        chosen_.empty() ? std::nullopt : draw_any(*random.pick(chosen_));
    if (!step) {
      return;
    }
    const Side side = step->operation->side();
    const unsigned kind = random.below(100);
    if (kind < 15 && !step->objects.empty() && !had_frames_) {
      had_frames_ = true;
      add_frames(*step);
      return;
    }
    perform_step(*step);
    if (kind < 40) {
      if (random.chance(50)) {
        perform(*step, side);
      }
      add_echo(*step);
    } else if (kind < 80) {
      follow_up(*step, 1 + random.below(3));
      if (random.chance(60)) {
        other_side_reads(*step);
      }
    } else if (kind < 88) {  // nothing happens between two handovers
      hand_over(names(), other(side));
      hand_over(names(), side);
    } else if (kind < 96) {
      overwrite(*step, other(side));
      follow_up(*step, 1);
    } else {
      replace_object();
    }
  }

  Recipe recipe_;
  Dimensions dimensions_;
  std::vector<const Operation*> chosen_;
  unsigned variety_ = 0;  // how often an argument leaves its default
  bool had_frames_ = false;
};

std::vector<std::string> traits_of(const Step& step, const Operands& operands) {
  std::vector<std::string> traits{"2d"};
  for (const Declaration* declared : {operands.object, operands.source}) {
    if (declared != nullptr) {
      traits.emplace_back(declared->shape());
      traits.push_back(declared->buffer ? "" : declared->spec.format->name);
      traits.emplace_back(declared->dma_buf ? "dmabuf" : declared->creation->name);
    }
  }
  for (std::size_t i = 0; i < kArgNames.size(); ++i) {
    if (step.arguments.at(i) != 0) {
      traits.emplace_back(kArgNames.at(i));
    }
  }
  if (step[Arg::states] != 0) {
    for (const twins::State* state : twins::states_in(*step.operation->family, step[Arg::states])) {
      traits.emplace_back(state->name);
    }
  }
  return traits;
}

bool matches(const std::set<std::string>& keys, const std::string& word,
             const std::vector<std::string>& traits) {
  const auto fits = [](std::string_view pattern, const std::string& text) {
    return fnmatch(std::string(pattern).c_str(), text.c_str(), FNM_CASEFOLD) == 0;
  };
  return std::ranges::any_of(keys, [&](const std::string& key) {
    const std::vector<std::string_view> parts = split(key, '/');
    return fits(parts.front(), word) &&
           std::all_of(parts.begin() + 1, parts.end(), [&](std::string_view part) {
             return std::ranges::any_of(traits, [&](const auto& each) { return fits(part, each); });
           });
  });
}

}  // namespace

Script generate(const Recipe& recipe) {
  const Dimensions dimensions =
      recipe.edition > kFixedEdition ? draw_dimensions(recipe) : Dimensions();
  const auto by_default = recipe.seed % 8 == 0 ? std::optional(Method::host_wait) : std::nullopt;
  return Generator(recipe, dimensions,
                   {recipe.api, recipe.seed, dimensions.method ? dimensions.method : by_default})
      .run();
}

std::string word_for(const Operation& operation) {
  std::string word = operation.name;
  std::ranges::replace(word, '.', '_');
  return word;
}

Script without(const Script& script, const std::set<std::string>& keys) {
  Script header = script.header();
  if (header.method && matches(keys, "handover", {std::string(word_for(*header.method))})) {
    header.method.reset();
  }
  Builder builder(header);
  for (Step step : script.steps) {
    if (step.manner == Manner::alone && step.side == Side::gl &&
        matches(keys, "gl_flush", {"2d"})) {
      step.manner = Manner::plain;  // since it flushes too
    }
    bool known = step.kind == Step::Kind::declare && step.declared.shared() &&
                 matches(keys, "share", traits_of(step, {&step.declared}));
    if (step.kind == Step::Kind::operate) {
      known = matches(keys, word_for(*step.operation), traits_of(step, builder.operands(step)));
    }
    if (!known) {
      builder.add_with_handovers(step);
    }
  }
  return builder.script();
}

}  // namespace interop::sequences
