// What an imported object and its ordinary twin are put through. Each state or command is one entry
// of a family's table, and a word after its operation in a script.
#pragma once

#include <span>
#include <string_view>
#include <vector>

#include "format/image_spec.h"

namespace interop::twins {

struct Trial;

inline constexpr std::string_view kCommand = "command";

struct State {
  static constexpr std::string_view kParameter = "state";
  std::string_view name;
  // Of two states with the same subject, one would hide the other.
  std::string_view subject;
  // Sets the state, or issues the command. What must be undone, it hands to Trial::undo().
  void (*apply)(Trial&) = nullptr;
  std::string_view needs = "core";
  bool (*suits)(const ImageSpec&) = nullptr;  // by default, every object of the operation
  bool mistake = false;                       // the command must raise the twin's error
};

// The states that bear on one operation.
struct Family {
  std::span<const State> states;  // at most 32, as a step holds a bit for each
  void (*run)(Trial&);
};

constexpr State command(std::string_view name, std::string_view needs, void (*issue)(Trial&),
                        bool (*suits)(const ImageSpec&) = nullptr) {
  return {name, kCommand, issue, needs, suits};
}

constexpr State mistake(std::string_view name, std::string_view needs, void (*issue)(Trial&)) {
  return {name, kCommand, issue, needs, nullptr, true};
}

std::vector<const State*> states_in(const Family& family, unsigned bits);

extern const Family kSampling;
extern const Family kDrawing;
extern const Family kStencilling;
extern const Family kDownloads;
extern const Family kUploads;
extern const Family kCopies;
extern const Family kQueries;
extern const Family kTextureCommands;
extern const Family kVertices;
extern const Family kIndirectCommands;
extern const Family kBufferReads;
extern const Family kBufferWrites;

// For State::suits.
bool is_2d(const ImageSpec& spec);
bool is_2d_or_array(const ImageSpec& spec);
bool is_rgba8(const ImageSpec& spec);
bool is_srgb(const ImageSpec& spec);

}  // namespace interop::twins
