#pragma once

#include <functional>
#include <map>
#include <memory>
#include <set>
#include <string>
#include <string_view>
#include <utility>

#include "base/identity.h"
#include "base/record.h"
#include "format/format.h"
#include "gl/display.h"

namespace interop::gl {

class Context;

struct ContextOptions {
  Api api = Api::gl;
  const Context* share = nullptr;
  int version = 0;  // as 10 * major + minor; by default, the newest that EGL offers
  bool compatibility = false;
  bool debug_output =
      true;  // explains errors, but keeps a driver from dispatching on another thread
  // Without debug output, and hands the calls to such a thread: see check_errors().
  bool threaded = false;
  int newest = 0;  // if given, the context claims no later version, whatever the driver has
  bool no_error = false;
};

// A context without a surface. Between cases its state is GL's initial state, except that
// dithering and read clamping are off, pixel rows are unpadded and a vertex array is bound.
class Context {
 public:
  // Leaves the new context current. Skips the case if EGL offers no such context.
  Context(const Display& display, const ContextOptions& options);
  Context(const Context&) = delete;
  Context& operator=(const Context&) = delete;
  ~Context();

  [[nodiscard]] const Display& display() const { return display_; }
  [[nodiscard]] Api api() const { return api_; }
  [[nodiscard]] bool desktop() const { return api_ == Api::gl; }
  [[nodiscard]] int version() const { return version_; }
  void make_current() const;
  void release() const;

  // Takes a version of this API ("ES3.1"), or an extension without "GL_".
  [[nodiscard]] bool has(std::string_view capability) const;
  // Whether the driver lists the extension, even if the display withholds it.
  [[nodiscard]] bool lists(std::string_view extension) const;
  [[nodiscard]] bool meets(const Requirement& requirement) const;
  [[nodiscard]] bool meets(std::string_view requirement) const;
  // Skip the case unless the requirement, in the notation of formats.csv, is met.
  void require(const Requirement& requirement, std::string_view purpose) const;
  void require(std::string_view requirement, std::string_view purpose) const;

  // Leaves no error pending.
  [[nodiscard]] Identity identify();

  // The first pending error, which this clears with any others.
  GLenum take_error();
  // Fails the case if `action` raised an error, quoting the driver's own explanation.
  void check_errors(std::string_view action);
  // The same for the call that gives an object imported memory.
  void check_import(Sentence action);
  // Undoes whatever a case left behind.
  void reset();

  // A reader calls this between its commands and the one that waits for their result.
  void collect() {
    if (before_collecting) {
      std::exchange(before_collecting, {})();
    }
  }
  std::function<void()> before_collecting;

  // Linked programs by their source.
  std::map<std::string, GLuint>& programs() { return programs_; }
  void delete_programs();

 private:
  struct Destroy {
    EGLDisplay display;
    void operator()(EGLContext context) const;
  };

  using Error = std::pair<GLenum, std::string>;

  Error take_explained_error();
  void read_capabilities();
  void create(const ContextOptions& options, int version);
  void set_initial_state(bool debug_output);

  const Display& display_;
  Api api_;
  bool threaded_;
  int version_ = 0;
  std::set<std::string, std::less<>> extensions_;  // in upper case
  std::map<std::string, GLuint> programs_;
  std::string last_message_;
  GLuint vertex_array_ = 0;
  std::unique_ptr<void, Destroy> context_;
};

std::string error_name(GLenum error);
GLint get_integer(GLenum name);

}  // namespace interop::gl
