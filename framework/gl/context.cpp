#include "gl/context.h"

#include <sys/stat.h>

#include <algorithm>

#include "base/errors.h"
#include "base/text.h"

namespace interop::gl {
namespace {

// A lost context may report errors without end.
constexpr int kMostPendingErrors = 16;
// EGL_CONTEXT_OPENGL_BACKWARDS_COMPATIBLE_ANGLE.
constexpr EGLint kMayBeNewer = 0x3483;

EGLenum egl_api(Api api) {
  return api == Api::gl ? EGL_OPENGL_API : EGL_OPENGL_ES_API;
}

EGLConfig choose_config(const Display& display, Api api) {
  EGLConfig config = EGL_NO_CONFIG_KHR;
  if (!display.has("EGL_KHR_no_config_context")) {
    const std::array<EGLint, 5> wanted{EGL_RENDERABLE_TYPE,
                                       api == Api::gl ? EGL_OPENGL_BIT : EGL_OPENGL_ES3_BIT,
                                       EGL_SURFACE_TYPE, 0, EGL_NONE};
    EGLint count = 0;
    eglChooseConfig(display.handle(), wanted.data(), &config, 1, &count);
  }
  return config;
}

std::string get_string(GLenum name) {
  const GLubyte* text = glGetString(name);
  return text == nullptr ? "" : reinterpret_cast<const char*>(text);
}

void GLAPIENTRY remember_message(GLenum /*source*/, GLenum type, GLuint /*id*/, GLenum /*severity*/,
                                 GLsizei /*length*/, const GLchar* message, const void* last) {
  if (type == GL_DEBUG_TYPE_ERROR) {
    *static_cast<std::string*>(const_cast<void*>(last)) = message;
  }
}

bool needs_matching_uuids(std::string_view extension) {
  const std::string name = to_upper(extension);
  return name.starts_with("EXT_MEMORY_OBJECT") || name.starts_with("EXT_SEMAPHORE") ||
         name == "NV_TIMELINE_SEMAPHORE";
}

}  // namespace

void Context::Destroy::operator()(EGLContext context) const {
  if (eglGetCurrentContext() == context) {
    eglMakeCurrent(display, EGL_NO_SURFACE, EGL_NO_SURFACE, EGL_NO_CONTEXT);
  }
  eglDestroyContext(display, context);
}

Context::Context(const Display& display, const ContextOptions& options)
    : display_(display),
      api_(options.api),
      threaded_(options.threaded),
      context_(nullptr, {display.handle()}) {
  display.require("EGL_KHR_surfaceless_context");
  // Some drivers give exactly the version that is asked for.
  const std::vector<int> usable =
      desktop() ? std::vector{46, 45, 44, 43, 42, 41, 40, 33} : std::vector{32, 31, 30};
  const int only = options.version != 0 ? options.version : options.newest;
  interop::require(options.newest == 0 || only <= options.newest, "the run holds {} to {}.{}",
                   name_of(api_), options.newest / 10, options.newest % 10);
  const std::vector<int> wanted = only != 0 ? std::vector{only} : usable;
  for (auto version = wanted.begin(); version != wanted.end() && !context_; ++version) {
    create(options, *version);
  }
  interop::require(context_ != nullptr, "EGL offers no {} {}.{} context", name_of(api_),
                   wanted.back() / 10, wanted.back() % 10);
  make_current();
  read_capabilities();
  if (options.newest != 0) {
    version_ = std::min(version_, options.newest);
  }
  if (version_ >= usable.back()) {
    set_initial_state(options.debug_output && !threaded_);
  }
}

void Context::create(const ContextOptions& options, int version) {
  std::vector<EGLint> attributes{EGL_CONTEXT_MAJOR_VERSION, version / 10, EGL_CONTEXT_MINOR_VERSION,
                                 version % 10};
  if (desktop()) {
    attributes.push_back(EGL_CONTEXT_OPENGL_PROFILE_MASK);
    attributes.push_back(options.compatibility ? EGL_CONTEXT_OPENGL_COMPATIBILITY_PROFILE_BIT
                                               : EGL_CONTEXT_OPENGL_CORE_PROFILE_BIT);
  }
  if (options.newest != 0 && display_.has("EGL_ANGLE_create_context_backwards_compatible")) {
    attributes.insert(attributes.end(), {kMayBeNewer, EGL_FALSE});
  }
  if (options.no_error) {
    interop::require(display_.has("EGL_KHR_create_context_no_error"),
                     "EGL lacks EGL_KHR_create_context_no_error");
    attributes.insert(attributes.end(), {EGL_CONTEXT_OPENGL_NO_ERROR_KHR, EGL_TRUE});
  }
  attributes.push_back(EGL_NONE);
  if (eglBindAPI(egl_api(api_)) == EGL_TRUE) {
    context_.reset(
        eglCreateContext(display_.handle(), choose_config(display_, api_),
                         options.share != nullptr ? options.share->context_.get() : EGL_NO_CONTEXT,
                         attributes.data()));
  }
}

Context::~Context() = default;

void Context::read_capabilities() {
  version_ = epoxy_gl_version();
  const auto add = [&](std::string_view name) {
    extensions_.insert(to_upper(without_prefix(name, "GL_")));
  };
  if (version_ < 30) {
    const std::string names = get_string(GL_EXTENSIONS);
    std::ranges::for_each(split(names, ' '), add);
    return;
  }
  for (GLint i = 0, count = get_integer(GL_NUM_EXTENSIONS); i < count; ++i) {
    add(reinterpret_cast<const char*>(glGetStringi(GL_EXTENSIONS, i)));
  }
}

void Context::set_initial_state(bool debug_output) {
  glGenVertexArrays(1, &vertex_array_);
  if (desktop()) {
    glClampColor(GL_CLAMP_READ_COLOR, GL_FALSE);
  }
  if (debug_output && meets("GL4.3|ES3.2")) {
    glDebugMessageCallback(remember_message, &last_message_);
    glEnable(GL_DEBUG_OUTPUT);
    glEnable(GL_DEBUG_OUTPUT_SYNCHRONOUS);
  }
  reset();
}

void Context::make_current() const {
  if (eglGetCurrentContext() != context_.get()) {
    eglBindAPI(egl_api(api_));
    check(eglMakeCurrent(display_.handle(), EGL_NO_SURFACE, EGL_NO_SURFACE, context_.get()) ==
              EGL_TRUE,
          "eglMakeCurrent failed for a {} context", name_of(api_));
  }
}

void Context::release() const {
  eglMakeCurrent(display_.handle(), EGL_NO_SURFACE, EGL_NO_SURFACE, EGL_NO_CONTEXT);
}

bool Context::has(std::string_view capability) const {
  if (capability.size() == 5 && capability[3] == '.') {
    return capability.starts_with(desktop() ? "GL" : "ES") &&
           version_ >= (capability[2] - '0') * 10 + (capability[4] - '0');
  }
  return lists(capability) &&
         !(display_.withholds_opaque_fds() && needs_matching_uuids(capability));
}

bool Context::lists(std::string_view extension) const {
  return extensions_.contains(to_upper(extension));
}

bool Context::meets(const Requirement& requirement) const {
  return std::ranges::any_of(requirement.alternatives, [&](const auto& capabilities) {
    return std::ranges::all_of(capabilities, [&](const std::string& name) { return has(name); });
  });
}

bool Context::meets(std::string_view requirement) const {
  return meets(parse_requirement(requirement));
}

void Context::require(const Requirement& requirement, std::string_view purpose) const {
  if (!meets(requirement)) {
    if (!requirement.possible()) {
      throw Skip(say("{} does not define {}", name_of(api_), purpose));
    }
    interop::require(
        !display_.withholds_opaque_fds() ||
            std::ranges::none_of(requirement.alternatives.front(), needs_matching_uuids),
        "opaque fds need matching UUIDs, and the devices share only their DRM node");
    const std::string lacking = to_string(requirement);
    throw Skip(say("{} lacks {}, for {}", name_of(api_), lacking, purpose), lacking);
  }
}

void Context::require(std::string_view requirement, std::string_view purpose) const {
  require(parse_requirement(requirement), purpose);
}

Identity Context::identify() {
  make_current();
  Identity identity{.name = get_string(GL_RENDERER),
                    .driver = get_string(GL_VERSION),
                    .software = !display_.on_gpu()};
  if (struct stat node{}; stat(display_.render_node().c_str(), &node) == 0) {
    identity.render_node = node.st_rdev;
  }
  if (!lists("EXT_memory_object") && !lists("EXT_semaphore")) {
    identity.without_uuid = "it lacks GL_EXT_memory_object";
    return identity;
  }
  take_error();
  identity.device_uuids.resize(std::clamp(get_integer(GL_NUM_DEVICE_UUIDS_EXT), 0, 32));
  for (GLuint i = 0; i < identity.device_uuids.size(); ++i) {
    glGetUnsignedBytei_vEXT(GL_DEVICE_UUID_EXT, i, identity.device_uuids[i].data());
  }
  glGetUnsignedBytevEXT(GL_DRIVER_UUID_EXT, identity.driver_uuid.data());
  // An error beside a whole answer is for the cases about UUIDs to report.
  if (const GLenum error = take_error(); identity.device_uuids.empty()) {
    identity.without_uuid = "it names no device, and asking raises " + error_name(error);
  }
  return identity;
}

GLenum Context::take_error() {
  const GLenum first = glGetError();
  for (int i = 0; first != GL_NO_ERROR && i < kMostPendingErrors && glGetError() != GL_NO_ERROR;
       ++i) {
  }
  last_message_.clear();
  if (first == GL_CONTEXT_LOST) {
    throw DeviceLost(say("the GL context is lost"));
  }
  return first;
}

Context::Error Context::take_explained_error() {
  if (threaded_) {
    glFlush();  // or glGetError may run the queued calls itself, and the driver's thread gets none
  }
  std::string message = last_message_;
  return {take_error(), std::move(message)};
}

void Context::check_errors(std::string_view action) {
  if (auto [error, explanation] = take_explained_error(); error != GL_NO_ERROR) {
    Record record = unexpected_error("GL", action, error_name(error));
    record.explanation = std::move(explanation);
    throw Failure(std::move(record));
  }
}

void Context::check_import(Sentence action) {
  if (auto [error, explanation] = take_explained_error(); error != GL_NO_ERROR) {
    action.wording += " raised {}";
    action.values.push_back(error_name(error));
    throw Refusal("GL", error_name(error), std::move(action), std::move(explanation));
  }
}

void Context::reset() {
  make_current();
  if (vertex_array_ == 0) {  // too old for anything but questions about its entry points
    return;
  }
  for (const GLenum capability : {GL_BLEND, GL_DEPTH_TEST, GL_DITHER, GL_RASTERIZER_DISCARD,
                                  GL_SCISSOR_TEST, GL_STENCIL_TEST}) {
    glDisable(capability);
  }
  glUseProgram(0);
  glBindVertexArray(vertex_array_);
  glActiveTexture(GL_TEXTURE0);
  glPixelStorei(GL_PACK_ALIGNMENT, 1);
  glPixelStorei(GL_UNPACK_ALIGNMENT, 1);
  take_error();
}

void Context::delete_programs() {
  make_current();
  for (const auto& [source, program] : std::exchange(programs_, {})) {
    glDeleteProgram(program);
  }
}

std::string error_name(GLenum error) {
  switch (error) {
    case GL_NO_ERROR:
      return "no error";
    case GL_INVALID_ENUM:
      return "GL_INVALID_ENUM";
    case GL_INVALID_VALUE:
      return "GL_INVALID_VALUE";
    case GL_INVALID_OPERATION:
      return "GL_INVALID_OPERATION";
    case GL_OUT_OF_MEMORY:
      return "GL_OUT_OF_MEMORY";
    case GL_INVALID_FRAMEBUFFER_OPERATION:
      return "GL_INVALID_FRAMEBUFFER_OPERATION";
    default:
      return fmt::format("GL error {:#x}", error);
  }
}

GLint get_integer(GLenum name) {
  GLint value = 0;
  glGetIntegerv(name, &value);
  return value;
}

}  // namespace interop::gl
