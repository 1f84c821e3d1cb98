#include "sequences/script_text.h"

#include <fmt/ranges.h>

#include <algorithm>
#include <cctype>
#include <charconv>

#include "base/errors.h"
#include "base/text.h"
#include "format/csv.h"
#include "sequences/builder.h"

namespace interop::sequences {
namespace {

constexpr std::string_view kSignature = "interop-script";
constexpr std::size_t kLongestQuote = 40;

using Words = std::vector<std::string>;

// The statements that are followed by names of objects, or by nothing.
struct Verb {
  std::string_view word;
  Step::Kind kind;
  Side side;
  Manner manner = Manner::plain;
};
constexpr std::array<Verb, 14> kVerbs{
    {{"to_gl", Step::Kind::hand_over, Side::gl},
     {"to_vulkan", Step::Kind::hand_over, Side::vulkan},
     {"gl.signal", Step::Kind::signal, Side::gl},
     {"vk.signal", Step::Kind::signal, Side::vulkan},
     {"gl.wait", Step::Kind::wait, Side::gl},
     {"vk.wait", Step::Kind::wait, Side::vulkan},
     {"gl.signal_alone", Step::Kind::signal, Side::gl, Manner::alone},
     {"vk.signal_alone", Step::Kind::signal, Side::vulkan, Manner::alone},
     {"gl.wait_alone", Step::Kind::wait, Side::gl, Manner::alone},
     {"vk.wait_alone", Step::Kind::wait, Side::vulkan, Manner::alone},
     {"gl.wait_twice", Step::Kind::wait, Side::gl, Manner::twice},
     {"gl.delay", Step::Kind::delay, Side::gl},
     {"vk.delay", Step::Kind::delay, Side::vulkan},
     {"delete", Step::Kind::remove, Side::gl}}};

// Why one line cannot be read.
struct BadLine : std::runtime_error {
  using runtime_error::runtime_error;
};

void demand(bool holds, const std::string& complaint) {
  if (!holds) {
    throw BadLine(complaint);
  }
}

std::string in_quotes(std::string_view word) {
  std::string text(word.substr(0, kLongestQuote));
  std::ranges::replace_if(
      text, [](unsigned char c) { return std::isprint(c) == 0; }, '?');
  return fmt::format("'{}{}'", text, word.size() > kLongestQuote ? "..." : "");
}

bool is_switch(std::size_t argument) {
  return argument >= static_cast<std::size_t>(Arg::stencil);
}

// In lower case, with "a = b" as one word. What a spreadsheet adds counts as space.
Words words_of(std::string_view line) {
  std::string text = to_lower(line.substr(0, line.find('#')));
  for (std::size_t at = 0; (at = text.find("\xC2\xA0", at)) != std::string::npos;) {
    text.replace(at, 2, " ");
  }
  std::ranges::replace_if(
      text, [](char c) { return std::string_view("\t,;|\"").find(c) != std::string_view::npos; },
      ' ');
  Words words;
  for (const std::string_view word : split(text, ' ')) {
    if (!words.empty() && (words.back().ends_with('=') || word.starts_with('='))) {
      words.back() += word;
    } else if (!word.empty()) {
      words.emplace_back(word);
    }
  }
  return words;
}

unsigned number_in(std::string_view word) {
  const std::optional<unsigned> number = parse_unsigned(word);
  demand(number.has_value(), in_quotes(word) + " is not a whole number below 2^32");
  return *number;
}

std::string name_in(const std::string& word) {
  demand(word.size() <= kLongestQuote && std::isalpha(static_cast<unsigned char>(word[0])) != 0 &&
             std::ranges::all_of(word,
                                 [](unsigned char c) { return std::isalnum(c) != 0 || c == '_'; }),
         in_quotes(word) + " is not an object's name");
  return word;
}

const Format* format_in(const std::string& word) {
  const Format* format =
      find_format(script_formats(), without_prefix(to_upper(word), "VK_FORMAT_"));
  if (format == nullptr) {
    Words known;
    std::ranges::transform(script_formats(), std::back_inserter(known), &Format::name);
    throw BadLine(
        fmt::format("{} is not a format of scripts: {}", in_quotes(word), fmt::join(known, ", ")));
  }
  return format;
}

Extent extent_in(const std::string& word) {
  const std::vector<std::string_view> sides = split(word, 'x');
  demand(sides.size() == 2 || sides.size() == 3, in_quotes(word) + " is not a size such as 37x21");
  return {number_in(sides[0]), number_in(sides[1]), sides.size() == 3 ? number_in(sides[2]) : 1};
}

// The index of what follows "KEY=" among the choices.
template <typename Choices>
std::size_t choice_in(const std::string& word, const Choices& choices) {
  const std::string value = word.substr(word.find('=') + 1);
  const auto found = std::ranges::find(choices, value);
  demand(found != choices.end(),
         fmt::format("{} is not one of {}", in_quotes(value), fmt::join(choices, ", ")));
  return found - choices.begin();
}

std::uint64_t modifier_in(std::string_view word) {
  const std::string_view digits = without_prefix(word, "0x");
  std::uint64_t modifier = 0;
  const auto [end, error] = std::from_chars(digits.begin(), digits.end(), modifier, 16);
  demand(error == std::errc() && end == digits.end() && word.starts_with("0x"),
         in_quotes(word) + " is neither 'one' nor a modifier such as 0x0");
  return modifier;
}

// False if the word says nothing of a dma-buf.
bool read_dma_buf_word(DmaBuf& dma_buf, const std::string& word) {
  if (word.starts_with("by=")) {
    dma_buf.by = static_cast<DmaBuf::Allocator>(choice_in(word, kAllocatorWords));
  } else if (word.starts_with("as=")) {
    dma_buf.as = static_cast<DmaBuf::Target>(choice_in(word, kTargetWords));
  } else if (word == "padded") {
    dma_buf.padded = true;
  } else if (word == "modifier=one") {
    dma_buf.one_modifier = true;
  } else if (word.starts_with("modifier=")) {
    dma_buf.modifier = modifier_in(without_prefix(word, "modifier="));
  } else {
    return word == "dmabuf";
  }
  return true;
}

void read_image_word(Declaration& declared, const std::string& word) {
  DmaBuf unused;
  if (read_dma_buf_word(declared.dma_buf ? *declared.dma_buf : unused, word)) {
    demand(declared.dma_buf.has_value(), in_quotes(word) + " is only for a 'dmabuf'");
  } else if (word == "linear") {
    declared.spec.tiling = Tiling::linear;
  } else if (word.starts_with("like=")) {
    std::array<std::string_view, vulkan::kApplications.size()> names;
    std::ranges::transform(vulkan::kApplications, names.begin(), &vulkan::Creation::name);
    declared.creation = &vulkan::kApplications.at(choice_in(word, names));
  } else {
    demand(word.starts_with("levels="), "image takes no " + in_quotes(word));
    declared.spec.levels = number_in(without_prefix(word, "levels="));
  }
}

Declaration declaration_in(const Words& words) {
  const bool buffer = words[0] == "buffer";
  const std::size_t fixed = buffer ? 3 : 5;
  demand(words.size() >= fixed,
         buffer ? "expected 'buffer NAME BYTES'" : "expected 'image NAME FORMAT SHAPE SIZE'");
  Declaration declared = declare_buffer(name_in(words[1]), buffer ? number_in(words[2]) : 1);
  if (!buffer) {
    declared.buffer = false;
    declared.spec = {.format = format_in(words[2]), .extent = extent_in(words[4])};
    demand(set_shape(declared.spec, words[3]),
           in_quotes(words[3]) + " is not 2d, 2d_array, 3d, cube or 2d_ms4");
  }
  if (!buffer && std::ranges::count(std::span(words).subspan(fixed), "dmabuf") != 0) {
    declared.dma_buf.emplace();
  }
  for (const std::string& word : std::span(words).subspan(fixed)) {
    if (word == "in=gl" || word == "in=vulkan") {
      declared.only_in = word == "in=gl" ? Side::gl : Side::vulkan;
    } else {
      demand(!buffer, "buffer takes no " + in_quotes(word));
      read_image_word(declared, word);
    }
  }
  return declared;
}

void read_argument(Step& step, const std::string& word, std::vector<std::string_view>& seen) {
  const std::string_view key = std::string_view(word).substr(0, word.find('='));
  const std::string value = key == word ? "" : word.substr(key.size() + 1);
  demand(std::ranges::count(seen, key) == 0, in_quotes(key) + " stands twice");
  seen.push_back(key);
  if (key == "from" && step.operation->source != Operand::none) {
    step.objects.push_back(name_in(value));
    return;
  }
  if (const twins::Family* family = step.operation->family) {
    const auto state = std::ranges::find(family->states, word, &twins::State::name);
    if (state != family->states.end()) {
      step[Arg::states] |= 1U << (state - family->states.begin());
      return;
    }
  }
  const std::size_t index = std::ranges::find(kArgNames, key) - kArgNames.begin();
  demand(index < kArgNames.size() && key != "states" &&
             step.operation->arguments.has(static_cast<Arg>(index)),
         fmt::format("{} takes no {}", step.operation->name, in_quotes(key)));
  demand(is_switch(index) == (key == word),
         in_quotes(key) + (key == word ? " needs a value" : " takes no value"));
  step.arguments.at(index) = is_switch(index) ? 1 : number_in(value);
}

Step operation_in(const Words& words) {
  Step step{.operation = find_operation(words[0])};
  demand(step.operation != nullptr,
         in_quotes(words[0]) + " is no operation; docs/sequences.md lists them");
  if (step.operation->object != Operand::none) {
    demand(words.size() > 1, words[0] + " needs an object");
    step.objects.push_back(name_in(words[1]));
  }
  std::vector<std::string_view> seen;
  for (const std::string& word : std::span(words).subspan(1 + step.objects.size())) {
    read_argument(step, word, seen);
  }
  demand(step.operation->source == Operand::none || step.objects.size() == 2,
         words[0] + " needs from=OBJECT");
  return step;
}

Step step_in(const Words& words) {
  using Kind = Step::Kind;
  const std::string& verb = words[0];
  if (verb == "image" || verb == "buffer") {
    return {.kind = Kind::declare, .declared = declaration_in(words)};
  }
  if (verb == "repeat" || verb == "end") {
    demand(words.size() == (verb == "end" ? 1 : 2), "expected 'repeat ROUNDS', and later 'end'");
    return verb == "end" ? Step{.kind = Kind::end}
                         : Step{.kind = Kind::repeat, .rounds = number_in(words[1])};
  }
  if (const auto* known = std::ranges::find(kVerbs, verb, &Verb::word); known != kVerbs.end()) {
    demand(known->kind != Kind::delay || words.size() == 1, verb + " takes no object");
    Step step{.kind = known->kind, .side = known->side, .manner = known->manner};
    std::transform(words.begin() + 1, words.end(), std::back_inserter(step.objects), name_in);
    return step;
  }
  return operation_in(words);
}

Script header_in(const Words& words) {
  demand(words[0] == kSignature && words.size() > 1,
         fmt::format("a script starts with '{} {}'", kSignature, kScriptVersion));
  demand(number_in(words[1]) == kScriptVersion,
         fmt::format("this release reads scripts of version {}, not {}", kScriptVersion, words[1]));
  Script script;
  for (const std::string& word : std::span(words).subspan(2)) {
    if (word == "api=gl" || word == "api=gles") {
      script.api = word == "api=gl" ? Api::gl : Api::gles;
    } else if (word == "host_wait" || word.starts_with("handover=")) {
      script.method = static_cast<Method>(choice_in(word, kMethodWords));
    } else {
      demand(word.starts_with("seed="), "the first line takes no " + in_quotes(word));
      script.seed = number_in(without_prefix(word, "seed="));
    }
  }
  return script;
}

std::string dma_buf_text(const DmaBuf& dma_buf) {
  const auto unless_first = [](std::string_view key, const auto& words, auto choice) {
    const auto index = static_cast<std::size_t>(choice);
    return index == 0 ? "" : fmt::format(" {}={}", key, words.at(index));
  };
  return fmt::format(" dmabuf{}{}{}{}", unless_first("by", kAllocatorWords, dma_buf.by),
                     unless_first("as", kTargetWords, dma_buf.as), dma_buf.padded ? " padded" : "",
                     dma_buf.modifier       ? fmt::format(" modifier={:#x}", *dma_buf.modifier)
                     : dma_buf.one_modifier ? " modifier=one"
                                            : "");
}

std::string declaration_text(const Declaration& declared) {
  const ImageSpec& spec = declared.spec;
  std::string text = fmt::format("buffer {} {}", declared.name, spec.extent.width);
  if (!declared.buffer) {
    text = fmt::format("image {} {} {} {}x{}", declared.name, spec.format->name, declared.shape(),
                       spec.extent.width, spec.extent.height);
    text += spec.shape != Shape::d2 ? fmt::format("x{}", spec.extent.depth) : "";
    text += spec.levels > 1 ? fmt::format(" levels={}", spec.levels) : "";
    text += spec.tiling == Tiling::linear ? " linear" : "";
    text += declared.dma_buf ? dma_buf_text(*declared.dma_buf) : "";
    text += declared.creation->name.empty() ? "" : fmt::format(" like={}", declared.creation->name);
  }
  if (declared.only_in) {
    text += declared.only_in == Side::gl ? " in=gl" : " in=vulkan";
  }
  return text;
}

std::string operation_text(const Step& step) {
  std::string text = step.operation->name;
  for (std::size_t i = 0; i < step.objects.size(); ++i) {
    text += (i == 0 ? " " : " from=") + step.objects[i];
  }
  for (std::size_t i = 0; i < kArgNames.size(); ++i) {
    if (static_cast<Arg>(i) == Arg::states && step.operation->family != nullptr) {
      for (const twins::State* state :
           twins::states_in(*step.operation->family, step[Arg::states])) {
        text.append(" ").append(state->name);
      }
    } else if (step.arguments.at(i) != 0) {
      text += is_switch(i) ? fmt::format(" {}", kArgNames.at(i))
                           : fmt::format(" {}={}", kArgNames.at(i), step.arguments.at(i));
    }
  }
  return text;
}

}  // namespace

std::string to_string(const Step& step) {
  switch (step.kind) {
    case Step::Kind::declare:
      return declaration_text(step.declared);
    case Step::Kind::operate:
      return operation_text(step);
    case Step::Kind::repeat:
      return fmt::format("repeat {}", step.rounds);
    case Step::Kind::end:
      return "end";
    default:
      Words words = step.objects;
      words.emplace(words.begin(), std::ranges::find_if(kVerbs, [&](const Verb& verb) {
                                     return verb.kind == step.kind && verb.side == step.side &&
                                            verb.manner == step.manner;
                                   })->word);
      return fmt::format("{}", fmt::join(words, " "));
  }
}

std::string to_string(const Script& script) {
  std::string text = fmt::format("{} {} api={} seed={}", kSignature, kScriptVersion,
                                 name_of(script.api), script.seed);
  if (script.method) {
    text.append(script.method == Method::host_wait ? " " : " handover=")
        .append(word_for(*script.method));
  }
  text += '\n';
  bool in_loop = false;
  for (const Step& step : script.steps) {
    in_loop = in_loop && step.kind != Step::Kind::end;
    text += (in_loop ? "  " : "") + to_string(step) + '\n';
    in_loop = in_loop || step.kind == Step::Kind::repeat;
  }
  return text;
}

Script parse_script(std::string_view bytes, const std::string& path) {
  const std::string text = plain_text(bytes);
  std::optional<Builder> builder;
  std::size_t number = 0;
  std::size_t last = 1;  // the line that a complaint is about
  try {
    for (const std::string_view line : split(text, '\n')) {
      ++number;
      const Words words = words_of(line);
      last = words.empty() ? last : number;
      if (words.empty() || (!builder && words[0].starts_with("sep="))) {
        continue;
      }
      if (!builder) {
        builder.emplace(header_in(words));
      } else if (const std::string why = builder->add(step_in(words)); !why.empty()) {
        throw BadLine(why);
      }
    }
    demand(builder && !builder->script().steps.empty(), "the script has no step");
    demand(!builder->in_loop(), "a 'repeat' has no 'end'");
  } catch (const BadLine& bad) {
    throw CannotRun(fmt::format("{}:{}: {}", path, last, bad.what()));
  }
  return builder->script();
}

Script repair_script(std::string_view text) {
  const std::vector<std::string_view> lines = split(text, '\n');
  Builder builder(header_in(words_of(lines.at(0))));
  for (const std::string_view line : std::span(lines).subspan(1)) {
    try {
      if (const Words words = words_of(line); !words.empty()) {
        builder.add_with_handovers(step_in(words));
      }
    } catch (const BadLine&) {
      continue;
    }
  }
  builder.add_with_handovers({.kind = Step::Kind::end});
  return builder.script();
}

}  // namespace interop::sequences
