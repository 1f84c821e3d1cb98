#include "checks/gl_errors.h"

namespace interop {
namespace {

std::string complaint(Interop& interop, GLenum wanted, std::string_view action) {
  const GLenum raised = interop.gl().take_error();
  return raised == wanted ? ""
                          : fmt::format("{} raised {}, where {} is due", action,
                                        gl::error_name(raised), gl::error_name(wanted));
}

}  // namespace

void expect_error(Interop& interop, GLenum wanted, std::string_view action) {
  const std::string text = complaint(interop, wanted, action);
  check(text.empty(), "{}", text);
}

void expect_some_error(Interop& interop, std::string_view action) {
  const GLenum raised = interop.gl().take_error();
  check(raised == GL_INVALID_ENUM || raised == GL_INVALID_VALUE, "{} raised {}", action,
        gl::error_name(raised));
}

void prefer_error(Interop& interop, GLenum wanted, std::string_view action) {
  if (std::string text = complaint(interop, wanted, action); !text.empty()) {
    interop.warn(std::move(text));
  }
}

}  // namespace interop
