// faults.csv describes each of these.
#include <libdrm/drm_fourcc.h>
#include <unistd.h>

#include <map>
#include <string>

#include "vendor.h"

namespace dma_buf_faults {
namespace {

struct Import {
  EGLDisplay display;
  std::map<EGLint, EGLint> attributes{};

  [[nodiscard]] EGLImageKHR run() const {
    std::vector<EGLint> list;
    for (const auto& [name, value] : attributes) {
      list.insert(list.end(), {name, value});
    }
    list.push_back(EGL_NONE);
    return MESA(eglCreateImageKHR)(display, EGL_NO_CONTEXT, EGL_LINUX_DMA_BUF_EXT, nullptr,
                                   list.data());
  }
};

template <EGLImageKHR (*Instead)(Import&)>
EGLImageKHR create_image(EGLDisplay display, EGLContext context, EGLenum target,
                         EGLClientBuffer buffer, const EGLint* list) {
  if (target != EGL_LINUX_DMA_BUF_EXT || buffer != nullptr) {
    return MESA(eglCreateImageKHR)(display, context, target, buffer, list);
  }
  Import import{display};
  for (; *list != EGL_NONE; list += 2) {
    import.attributes[list[0]] = list[1];
  }
  return Instead(import);
}

template <EGLImageKHR (*Instead)(Import&)>
Fault on_import(std::string_view name) {
  return {name, "eglCreateImageKHR", reinterpret_cast<void*>(&create_image<Instead>)};
}

EGLImageKHR refuse(Import& /*import*/) {
  set_egl_error(EGL_BAD_ACCESS);  // the error that an odd layout may get
  return EGL_NO_IMAGE_KHR;
}

EGLImageKHR ignore_offset(Import& import) {
  import.attributes[EGL_DMA_BUF_PLANE0_OFFSET_EXT] = 0;
  return import.run();
}

EGLImageKHR halve_pitch(Import& import) {
  import.attributes[EGL_DMA_BUF_PLANE0_PITCH_EXT] /= 2;
  return import.run();
}

template <EGLint From, EGLint To>
EGLImageKHR mistake_fourcc(Import& import) {
  EGLint& fourcc = import.attributes[EGL_LINUX_DRM_FOURCC_EXT];
  fourcc = fourcc == From ? To : fourcc;
  return import.run();
}

EGLImageKHR ignore_color_space(Import& import) {
  import.attributes.erase(EGL_YUV_COLOR_SPACE_HINT_EXT);
  return import.run();
}

EGLImageKHR accept_any_range(Import& import) {
  import.attributes.erase(EGL_SAMPLE_RANGE_HINT_EXT);
  return import.run();
}

EGLImageKHR close_descriptor(Import& import) {
  EGLImageKHR image = import.run();
  close(import.attributes[EGL_DMA_BUF_PLANE0_FD_EXT]);
  return image;
}

EGLImageKHR leak_descriptor(Import& import) {
  import.attributes[EGL_DMA_BUF_PLANE0_FD_EXT] = dup(import.attributes[EGL_DMA_BUF_PLANE0_FD_EXT]);
  return import.run();
}

void give_own_storage(GLenum target, void* image) {
  reinterpret_cast<void (*)(GLenum, void*)>(
      mesa_function("glEGLImageTargetRenderbufferStorageOES"))(target, image);
  GLint width = 0;
  GLint height = 0;
  MESA(glGetRenderbufferParameteriv)(target, GL_RENDERBUFFER_WIDTH, &width);
  MESA(glGetRenderbufferParameteriv)(target, GL_RENDERBUFFER_HEIGHT, &height);
  MESA(glRenderbufferStorage)(target, GL_RGBA4, width, height);
}

EGLint skip_server_wait(EGLDisplay /*display*/, EGLSyncKHR /*sync*/, EGLint /*flags*/) {
  return EGL_TRUE;
}

EGLint satisfy_polls(EGLDisplay display, EGLSyncKHR sync, EGLint flags, EGLTimeKHR timeout) {
  return timeout == 0 ? EGL_CONDITION_SATISFIED_KHR
                      : MESA(eglClientWaitSyncKHR)(display, sync, flags, timeout);
}

EGLBoolean always_signalled(EGLDisplay display, EGLSyncKHR sync, EGLint name, EGLint* value) {
  const EGLBoolean result = MESA(eglGetSyncAttribKHR)(display, sync, name, value);
  if (name == EGL_SYNC_STATUS_KHR) {
    *value = EGL_SIGNALED_KHR;
  }
  return result;
}

// A race could be won by luck, so a refusal stands for the waits that such a context leaves out.
EGLImageKHR refuse_after_fence_fd(Import& import) {
  return context_has_used_fence_fd() ? refuse(import) : import.run();
}

const char* hide_modifiers(EGLDisplay display, EGLint name) {
  constexpr std::string_view kHidden = "EGL_EXT_image_dma_buf_import_modifiers";
  const char* text = MESA(eglQueryString)(display, name);
  if (text == nullptr || std::string_view(text).find(kHidden) == std::string_view::npos) {
    return text;
  }
  static const std::string kOthers =
      std::string(text).erase(std::string_view(text).find(kHidden), kHidden.size());
  return kOthers.c_str();
}

}  // namespace

std::vector<Fault> all_faults() {
  const auto erased = [](auto* function) { return reinterpret_cast<void*>(function); };
  return {on_import<refuse>("refuses-every-import"),
          on_import<refuse>("shares-no-dma-buf"),
          on_import<ignore_offset>("offset-ignored"),
          on_import<halve_pitch>("pitch-halved"),
          on_import<mistake_fourcc<DRM_FORMAT_ARGB8888, DRM_FORMAT_ABGR8888>>("red-blue-swapped"),
          on_import<mistake_fourcc<DRM_FORMAT_XRGB8888, DRM_FORMAT_ARGB8888>>("padding-is-alpha"),
          on_import<mistake_fourcc<DRM_FORMAT_YUYV, DRM_FORMAT_YVYU>>("chroma-swapped"),
          on_import<ignore_color_space>("color-space-ignored"),
          on_import<accept_any_range>("bad-hint-accepted"),
          on_import<close_descriptor>("import-closes-fd"),
          on_import<leak_descriptor>("import-leaks-fd"),
          {"renderbuffer-not-shared", "glEGLImageTargetRenderbufferStorageOES",
           erased(give_own_storage)},
          {"server-wait-does-nothing", "eglWaitSyncKHR", erased(skip_server_wait)},
          {"poll-always-satisfied", "eglClientWaitSyncKHR", erased(satisfy_polls)},
          {"status-always-signalled", "eglGetSyncAttribKHR", erased(always_signalled)},
          on_import<refuse_after_fence_fd>("explicit-after-fence-fd"),
          {"no-modifiers-extension", "eglQueryString", erased(hide_modifiers)}};
}

}  // namespace dma_buf_faults
