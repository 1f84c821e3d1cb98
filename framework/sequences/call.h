// One execution of a step: what an entry of the table works with.
#pragma once

#include "format/effects.h"
#include "sequences/object.h"
#include "sequences/operation.h"

namespace interop::sequences {

class Player;

class Call {
 public:
  Call(Player& player, const Step& step, unsigned round);

  [[nodiscard]] Player& player() const { return player_; }
  [[nodiscard]] Interop& interop() const;
  [[nodiscard]] const Operation& operation() const { return *step_.operation; }
  unsigned operator[](Arg arg) const { return step_[arg]; }
  [[nodiscard]] Object& object() const { return *object_; }
  [[nodiscard]] Object& source() const { return *source_; }
  [[nodiscard]] const Transfer& transfer() const { return transfer_; }
  [[nodiscard]] Region region() const { return {transfer_.to.offset, transfer_.extent}; }
  [[nodiscard]] gl::BufferPlace buffer_place() const;

  // The step's data for its box, in its aspect or another.
  [[nodiscard]] Patch content(bool solid, std::optional<Aspect> aspect = {}) const;
  // What the model has in the object's box, and in the source's.
  [[nodiscard]] Reference present(std::optional<Aspect> aspect = {}) const;
  [[nodiscard]] Reference of_source(std::optional<Aspect> aspect = {}) const;
  // The object's box now holds this.
  void record(const Reference& box, std::optional<Aspect> aspect = {}) const;
  void record_undefined() const { record(rounded_again(present(), kUndefined)); }
  // The source's box has arrived in the object's.
  void record_bits(std::optional<Aspect> aspect = {}) const;
  void record_values() const;

  // The parts that a read covers.
  [[nodiscard]] std::vector<Part> parts() const;
  void expect(Part part, const Texels& actual, bool rounded) const;
  void expect_box(const Texels& actual, const Reference& expected) const;

 private:
  [[nodiscard]] std::string describe(Part part) const;
  [[nodiscard]] const ImageModel::Entry& entry_read(Part part) const;
  void compare(Part part, const Texels& actual, const Reference& expected,
               const StaleContents& stale) const;

  Player& player_;
  const Step& step_;
  unsigned round_;
  Object* object_ = nullptr;
  Object* source_ = nullptr;
  Transfer transfer_{};
  std::optional<ImageModel> when_read_;  // for a pending read, which later steps overtake
};

inline gl::Texture& handle_of(Object& object, const gl::Texture* /*kind*/) {
  return object.texture();
}
inline vulkan::Image& handle_of(Object& object, const vulkan::Image* /*kind*/) {
  return object.image();
}

// Completes an entry from one of an API's ways.
template <typename Image>
Operation writing(const Writer<Image>& writer, Operation entry) {
  entry.use = writer.use;
  entry.arguments = entry.arguments | (writer.clears ? kSolid : kData);
  entry.run = [writer](Call& call) {
    Patch patch = call.content(writer.clears);
    writer.write(handle_of(call.object(), static_cast<Image*>(nullptr)), patch);
    call.record(exactly(std::move(patch.texels), writer.rounds ? 1 : 0));
  };
  return entry;
}

template <typename Image>
Operation reading(const Reader<Image>& reader, Operation entry) {
  entry.effect = Effect::reads;
  entry.use = reader.use;
  entry.arguments = entry.arguments | kParts;
  entry.run = [reader](Call& call) {
    for (const Part part : call.parts()) {
      call.expect(part, reader.read(handle_of(call.object(), static_cast<Image*>(nullptr)), part),
                  reader.rounds);
    }
  };
  return entry;
}

}  // namespace interop::sequences
