// EXT_semaphore, EXT_semaphore_fd and NV_timeline_semaphore, which llvmpipe lacks.
#include <algorithm>

#include "gl_vendor.h"

namespace emulated::gl {
namespace {

struct Listed {
  std::shared_ptr<Shadow> shadow;
  std::optional<VkImageLayout> layout;
};

struct Lists {
  std::span<const GLuint> buffers;
  std::span<const GLuint> textures;
  const GLenum* layouts;
};

bool refuse(bool wrong, GLenum error) {
  if (wrong) {
    raise(error);
  }
  return wrong;
}

// Raises an error and gives null for a name that is not in use.
Semaphore* find_semaphore(GLuint name) {
  auto& semaphores = current().group->semaphores;
  return refuse(!semaphores.contains(name), GL_INVALID_VALUE) ? nullptr : &semaphores[name];
}

void generate(GLsizei count, GLuint* names) {
  const auto held = lock();
  refuse(count < 0, GL_INVALID_VALUE);
  ShareGroup& group = *current().group;
  for (GLsizei i = 0; i < count; ++i) {
    group.semaphores[names[i] = ++group.last_semaphore] = {};
  }
}

void delete_semaphores(GLsizei count, const GLuint* names) {
  const auto held = lock();
  refuse(count < 0, GL_INVALID_VALUE);
  for (GLsizei i = 0; i < count; ++i) {
    current().group->semaphores.erase(names[i]);
  }
}

GLboolean is_semaphore(GLuint name) {
  const auto held = lock();
  return current().group->semaphores.contains(name);
}

void import_semaphore(GLuint name, GLenum type, GLint fd) {
  const auto held = lock();
  Semaphore* semaphore = refuse(type != GL_HANDLE_TYPE_OPAQUE_FD_EXT, GL_INVALID_ENUM)
                             ? nullptr
                             : find_semaphore(name);
  auto payload = Payload::open(fd);
  if (semaphore == nullptr || refuse(!payload, GL_INVALID_VALUE)) {
    return;
  }
  insist(payload->timeline() == (semaphore->type == kTimelineSemaphore), "wrong-semaphore-type",
         "GL's type of semaphore is not Vulkan's");
  if (!raise_complaint()) {
    semaphore->payload = std::move(payload);
    close(fd);
  }
}

// Each of the two parameters has its own pair of commands.
template <auto Member, GLenum Name, typename Number>
void access_parameter(GLuint semaphore_name, GLenum name, Number* value) {
  const auto held = lock();
  if (Semaphore* semaphore =
          refuse(name != Name, GL_INVALID_ENUM) ? nullptr : find_semaphore(semaphore_name)) {
    if constexpr (std::is_const_v<Number>) {
      semaphore->*Member = *value;
    } else {
      *value = semaphore->*Member;
    }
  }
}

std::optional<std::vector<Listed>> resolve(const Lists& lists) {
  static const std::map<GLenum, VkImageLayout> kLayouts{
      {GL_NONE, VK_IMAGE_LAYOUT_UNDEFINED},
      {GL_LAYOUT_GENERAL_EXT, VK_IMAGE_LAYOUT_GENERAL},
      {GL_LAYOUT_COLOR_ATTACHMENT_EXT, VK_IMAGE_LAYOUT_COLOR_ATTACHMENT_OPTIMAL},
      {GL_LAYOUT_DEPTH_STENCIL_ATTACHMENT_EXT, VK_IMAGE_LAYOUT_DEPTH_STENCIL_ATTACHMENT_OPTIMAL},
      {GL_LAYOUT_DEPTH_STENCIL_READ_ONLY_EXT, VK_IMAGE_LAYOUT_DEPTH_STENCIL_READ_ONLY_OPTIMAL},
      {GL_LAYOUT_SHADER_READ_ONLY_EXT, VK_IMAGE_LAYOUT_SHADER_READ_ONLY_OPTIMAL},
      {GL_LAYOUT_TRANSFER_SRC_EXT, VK_IMAGE_LAYOUT_TRANSFER_SRC_OPTIMAL},
      {GL_LAYOUT_TRANSFER_DST_EXT, VK_IMAGE_LAYOUT_TRANSFER_DST_OPTIMAL},
      {GL_LAYOUT_DEPTH_READ_ONLY_STENCIL_ATTACHMENT_EXT,
       VK_IMAGE_LAYOUT_DEPTH_READ_ONLY_STENCIL_ATTACHMENT_OPTIMAL},
      {GL_LAYOUT_DEPTH_ATTACHMENT_STENCIL_READ_ONLY_EXT,
       VK_IMAGE_LAYOUT_DEPTH_ATTACHMENT_STENCIL_READ_ONLY_OPTIMAL}};
  const ShareGroup& group = *current().group;
  std::vector<Listed> listed;
  for (const GLuint name : lists.buffers) {
    if (group.buffers.contains(name)) {
      listed.push_back({group.buffers.at(name)->shadow, {}});
    }
  }
  for (std::size_t i = 0; i < lists.textures.size(); ++i) {
    if (refuse(!kLayouts.contains(lists.layouts[i]), GL_INVALID_ENUM)) {
      return std::nullopt;
    }
    if (group.textures.contains(lists.textures[i])) {
      listed.push_back(
          {group.textures.at(lists.textures[i])->shadow, kLayouts.at(lists.layouts[i])});
    }
  }
  return listed;
}

void enqueue(bool wait, GLuint name, const Lists& lists) {
  const auto held = lock();
  const Semaphore* semaphore = find_semaphore(name);
  const auto listed = resolve(lists);
  if (semaphore == nullptr || !listed || refuse(!semaphore->payload, GL_INVALID_OPERATION)) {
    return;
  }
  if (!wait) {
    MESA(glFinish)();
  }
  std::vector<std::function<void()>> steps;
  for (const auto& [shadow, layout] : *listed) {
    steps.push_back(wait ? shadow->take(layout)
                         : shadow->give(layout.value_or(VK_IMAGE_LAYOUT_UNDEFINED)));
  }
  Job job{.run = [steps] { std::ranges::for_each(steps, &std::function<void()>::operator()); }};
  (wait ? job.waits : job.signals).push_back({semaphore->payload, semaphore->value});
  const std::uint64_t ticket = current().stream->push(std::move(job));
  if (wait) {
    current().last_wait = ticket;
  }
}

template <bool Wait>
void wait_or_signal(GLuint name, GLuint buffer_count, const GLuint* buffers, GLuint texture_count,
                    const GLuint* textures, const GLenum* layouts) {
  enqueue(Wait, name, {{buffers, buffer_count}, {textures, texture_count}, layouts});
}

}  // namespace

std::span<const Hook> semaphore_hooks() {
  static const std::array kHooks{
      GL_HOOK(glGenSemaphoresEXT, generate),
      GL_HOOK(glDeleteSemaphoresEXT, delete_semaphores),
      GL_HOOK(glIsSemaphoreEXT, is_semaphore),
      GL_HOOK(glImportSemaphoreFdEXT, import_semaphore),
      GL_HOOK(glWaitSemaphoreEXT, wait_or_signal<true>),
      GL_HOOK(glSignalSemaphoreEXT, wait_or_signal<false>),
      GL_HOOK(glSemaphoreParameterui64vEXT,
              (access_parameter<&Semaphore::value, kTimelineValue, const GLuint64>)),
      GL_HOOK(glGetSemaphoreParameterui64vEXT,
              (access_parameter<&Semaphore::value, kTimelineValue, GLuint64>)),
      GL_HOOK(glCreateSemaphoresNV, generate),
      GL_HOOK(glSemaphoreParameterivNV,
              (access_parameter<&Semaphore::type, kSemaphoreType, const GLint>)),
      GL_HOOK(glGetSemaphoreParameterivNV,
              (access_parameter<&Semaphore::type, kSemaphoreType, GLint>))};
  return kHooks;
}

}  // namespace emulated::gl
