#include "gl/program.h"

#include "base/embedded.h"
#include "base/errors.h"
#include "base/on_exit.h"

namespace interop::gl {
namespace {

using Log = std::array<char, 2048>;

void attach(GLuint program, GLenum stage, const std::string& prelude, std::string_view file) {
  const std::string source =
      fmt::format("{}\n#line 1\n{}", prelude, embedded(fmt::format("gl/{}", file)));
  const GLuint shader = glCreateShader(stage);
  const OnExit delete_shader([&] { glDeleteShader(shader); });
  const char* text = source.c_str();
  glShaderSource(shader, 1, &text, nullptr);
  glCompileShader(shader);
  GLint compiled = 0;
  glGetShaderiv(shader, GL_COMPILE_STATUS, &compiled);
  Log log{};
  glGetShaderInfoLog(shader, log.size(), nullptr, log.data());
  check(compiled != 0, "the shader {} does not compile: {}", file, log.data());
  glAttachShader(program, shader);
}

GLuint build(const Context& context, const ProgramSpec& spec) {
  const std::string prelude = fmt::format(
      "#version {}0 {}\n{}\n#define KIND {}\n{}precision highp float;\nprecision highp int;\n",
      context.version(), context.desktop() ? "core" : "es", spec.defines,
      static_cast<int>(spec.kind), embedded("kind.glsl"));
  GLuint program = glCreateProgram();
  const OnExit delete_if_unlinked([&] { glDeleteProgram(program); });
  if (spec.shader.ends_with(".comp")) {
    attach(program, GL_COMPUTE_SHADER, prelude, spec.shader);
  } else {
    attach(program, GL_VERTEX_SHADER, prelude, spec.vertex);
    attach(program, GL_FRAGMENT_SHADER, prelude, spec.shader);
  }
  if (spec.captured != nullptr) {
    glTransformFeedbackVaryings(program, 1, &spec.captured, GL_INTERLEAVED_ATTRIBS);
  }
  glLinkProgram(program);
  GLint linked = 0;
  glGetProgramiv(program, GL_LINK_STATUS, &linked);
  Log log{};
  glGetProgramInfoLog(program, log.size(), nullptr, log.data());
  check(linked != 0, "the shader {} does not link: {}", spec.shader, log.data());
  return std::exchange(program, 0);
}

GLuint find_or_build(Context& context, const ProgramSpec& spec) {
  GLuint& program = context.programs()[fmt::format("{} {} {} {} {}", spec.vertex, spec.shader,
                                                   static_cast<int>(spec.kind), spec.defines,
                                                   spec.captured != nullptr ? spec.captured : "")];
  if (program == 0) {
    program = build(context, spec);
  }
  return program;
}

}  // namespace

Program::Program(Context& context, const ProgramSpec& spec) : name_(find_or_build(context, spec)) {
  glUseProgram(name_);
}

std::string typed(ShaderKind kind, std::string_view type) {
  constexpr std::array kPrefixes{"", "i", "u"};
  return fmt::format("{}{}", kPrefixes.at(static_cast<std::size_t>(kind)), type);
}

std::string extension_line(const Context& context, std::string_view extension) {
  return context.has(extension) ? fmt::format("#extension GL_{} : enable\n", extension) : "";
}

}  // namespace interop::gl
