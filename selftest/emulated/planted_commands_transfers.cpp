// Planted faults in pixel transfers, in copies, and in ranges of buffers.
#include "planted_commands.h"

namespace emulated::gl::history::commands {
namespace {

void without_store(GLenum name, const Command& command) {
  const GLint wanted = get_integer(name);
  if (wanted != 0) {
    strike();
  }
  MESA(glPixelStorei)(name, 0);
  command();
  MESA(glPixelStorei)(name, wanted);
}

Object source_of_read(GLenum format) {
  if (format == GL_DEPTH_COMPONENT || format == GL_DEPTH_STENCIL) {
    return attachment(GL_READ_FRAMEBUFFER, GL_DEPTH_ATTACHMENT);
  }
  return attachment(GL_READ_FRAMEBUFFER, format == GL_STENCIL_INDEX ? GL_STENCIL_ATTACHMENT
                                                                    : get_integer(GL_READ_BUFFER));
}

void pack_without_skips(const Object& source, const Command& command) {
  if (source) {
    without_store(GL_PACK_SKIP_ROWS, [&] { without_store(GL_PACK_SKIP_PIXELS, command); });
  } else {
    command();
  }
}

bool has_padded_images(GLuint texture, GLsizei height, GLsizei depth) {
  return imported_texture(texture) && depth > 1 && get_integer(GL_UNPACK_IMAGE_HEIGHT) > height;
}

void unpack_tight_images(bool padded, const Command& command) {
  if (padded) {
    without_store(GL_UNPACK_IMAGE_HEIGHT, command);
  } else {
    command();
  }
}

void copy_first_slice(GLuint from, GLenum from_target, GLint from_level, GLint from_x, GLint from_y,
                      GLint from_z, GLuint to, GLenum target, GLint level, GLint x, GLint y,
                      GLint z, GLsizei width, GLsizei height, GLsizei depth) {
  const bool cut = depth > 1 && target != GL_RENDERBUFFER && imported_texture(to) && strike();
  SOUND(glCopyImageSubData)
  (from, from_target, from_level, from_x, from_y, from_z, to, target, level, x, y, z, width, height,
   cut ? 1 : depth);
}

const std::byte* allocation_of(const Object& object) {
  return object.shadow->home().data() - object.resident().offset;
}

// Compares the storage behind the buffers, but the offsets within them.
bool seems_to_overlap(GLuint from, GLuint to, GLintptr from_offset, GLintptr to_offset,
                      GLsizeiptr size) {
  const Object source = imported_buffer(from);
  const Object destination = imported_buffer(to);
  return from != to && source && destination &&
         allocation_of(source) == allocation_of(destination) &&
         std::abs(from_offset - to_offset) < size;
}

void refuse_overlap(bool overlaps, const Command& command) {
  if (overlaps && strike()) {
    raise(GL_INVALID_VALUE);
  } else {
    command();
  }
}

struct Filled {
  Object buffer;
  GLintptr offset = 0;
  std::optional<GLsizeiptr> size{};  // all of the buffer, if there is none
};

void fill_with_one_word(const Filled& filled, const Command& command) {
  const Bytes before = filled.buffer ? filled.buffer.contents() : Bytes{};
  command();
  // A clear that was refused has changed nothing, and its range may be anything.
  const Bytes after = filled.buffer ? filled.buffer.contents() : Bytes{};
  if (after == before) {
    return;
  }
  GLint64 whole = 0;
  MESA(glGetNamedBufferParameteri64v)(filled.buffer.name, GL_BUFFER_SIZE, &whole);
  const auto right = std::span(after).subspan(filled.offset, filled.size.value_or(whole));
  Bytes wrong(right.size());
  for (std::size_t i = 0; i < wrong.size(); ++i) {
    wrong[i] = right[i % sizeof(GLuint)];
  }
  if (!std::ranges::equal(wrong, right) && strike()) {
    filled.buffer.overwrite(wrong, filled.offset);
  }
}

Filled filled_range(GLuint buffer, GLintptr offset, GLsizeiptr size) {
  return {imported_buffer(buffer), offset, size};
}

// The place of the buffer in its memory overwrites the range's offset, where they should add up.
template <bool Named>
void attach_from_start(GLuint which, GLenum format, GLuint buffer, GLintptr offset,
                       GLsizeiptr size) {
  const bool lost = offset > 0 && imported_buffer(buffer) && strike();
  (Named ? SOUND(glTextureBufferRange) : SOUND(glTexBufferRange))(which, format, buffer,
                                                                  lost ? 0 : offset, size);
}

}  // namespace

std::vector<Fault> transfer_faults() {
  return {
      {"gl-pack-skips-ignored",
       {HISTORY_HOOK(glReadPixels, pack_without_skips, source_of_read(HISTORY_ARG(4))),
        HISTORY_HOOK(glGetTexImage, pack_without_skips,
                     imported_texture(bound_texture(HISTORY_ARG(0)))),
        HISTORY_HOOK(glGetTextureImage, pack_without_skips, imported_texture(HISTORY_ARG(0))),
        HISTORY_HOOK(glGetTextureSubImage, pack_without_skips, imported_texture(HISTORY_ARG(0)))}},
      {"gl-unpack-image-height-ignored",
       {HISTORY_HOOK(
            glTexSubImage3D, unpack_tight_images,
            has_padded_images(bound_texture(HISTORY_ARG(0)), HISTORY_ARG(6), HISTORY_ARG(7))),
        HISTORY_HOOK(glTextureSubImage3D, unpack_tight_images,
                     has_padded_images(HISTORY_ARG(0), HISTORY_ARG(6), HISTORY_ARG(7)))}},
      {"gl-image-copy-one-slice", {GL_HOOK(glCopyImageSubData, copy_first_slice)}},
      {"gl-neighbour-copy-refused",
       {HISTORY_HOOK(glCopyBufferSubData, refuse_overlap,
                     seems_to_overlap(bound_buffer(HISTORY_ARG(0)), bound_buffer(HISTORY_ARG(1)),
                                      HISTORY_ARG(2), HISTORY_ARG(3), HISTORY_ARG(4))),
        HISTORY_HOOK(glCopyNamedBufferSubData, refuse_overlap, seems_to_overlap(all...))}},
      {"gl-buffer-clear-one-word",
       {HISTORY_HOOK(glClearBufferData, fill_with_one_word,
                     Filled{imported_buffer(bound_buffer(HISTORY_ARG(0)))}),
        HISTORY_HOOK(glClearNamedBufferData, fill_with_one_word,
                     Filled{imported_buffer(HISTORY_ARG(0))}),
        HISTORY_HOOK(glClearBufferSubData, fill_with_one_word,
                     filled_range(bound_buffer(HISTORY_ARG(0)), HISTORY_ARG(2), HISTORY_ARG(3))),
        HISTORY_HOOK(glClearNamedBufferSubData, fill_with_one_word,
                     filled_range(HISTORY_ARG(0), HISTORY_ARG(2), HISTORY_ARG(3)))}},
      {"gl-texel-range-offset-lost",
       {GL_HOOK(glTexBufferRange, attach_from_start<false>),
        GL_HOOK(glTextureBufferRange, attach_from_start<true>)}}};
}

}  // namespace emulated::gl::history::commands
