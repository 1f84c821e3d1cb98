#include "checks/gl_errors.h"

namespace interop {
namespace {

std::optional<Record> complaint(Interop& interop, GLenum wanted, std::string_view action) {
  const GLenum raised = interop.gl().take_error();
  if (raised == wanted) {
    return {};
  }
  return wrong_error("GL", action, gl::error_name(raised), gl::error_name(wanted));
}

}  // namespace

void expect_error(Interop& interop, GLenum wanted, std::string_view action) {
  if (const auto record = complaint(interop, wanted, action)) {
    throw Failure(*record);
  }
}

void expect_some_error(Interop& interop, std::string_view action) {
  const GLenum raised = interop.gl().take_error();
  if (raised != GL_INVALID_ENUM && raised != GL_INVALID_VALUE) {
    throw Failure(
        wrong_error("GL", action, gl::error_name(raised), "GL_INVALID_ENUM or GL_INVALID_VALUE"));
  }
}

void prefer_error(Interop& interop, GLenum wanted, std::string_view action) {
  if (const auto record = complaint(interop, wanted, action)) {
    interop.warn(*record);
  }
}

}  // namespace interop
