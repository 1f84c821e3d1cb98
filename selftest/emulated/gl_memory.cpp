// Imports are checked against Vulkan's ledger, and each texture or buffer gets a shadow.
#include <functional>

#include "gl_vendor.h"

namespace emulated::gl {
namespace {

// Calls Mesa with another memory object and offset, and the other arguments as they were.
using GiveStorage = std::function<void(GLuint memory, GLuint64 offset)>;

struct Request {
  GLuint name;
  GLuint memory;
  GLuint64 offset;
};

void import_memory(GLuint memory, GLuint64 size, GLenum type, GLint fd) {
  const auto held = lock();
  const auto exported = type == GL_HANDLE_TYPE_OPAQUE_FD_EXT ? Exported::open(fd) : nullptr;
  if (type == GL_HANDLE_TYPE_OPAQUE_FD_EXT && !exported) {
    raise(GL_INVALID_VALUE);
    return;
  }
  if (exported) {
    GLint dedicated = GL_FALSE;
    MESA(glGetMemoryObjectParameterivEXT)(memory, GL_DEDICATED_MEMORY_OBJECT_EXT, &dedicated);
    const Ledger& ledger = exported->ledger();
    insist((dedicated != GL_FALSE) == ledger.dedicated, "wrong-dedicated",
           "the allocation is{} dedicated, and GL is told otherwise",
           ledger.dedicated ? "" : " not");
    insist(size == ledger.size, "wrong-size", "GL is told {} bytes, but the allocation has {}",
           size, ledger.size);
    if (raise_complaint()) {
      return;
    }
    current().group->memories[memory] = exported;
  }
  MESA(glImportMemoryFdEXT)(memory, size, type, fd);
}

void delete_memory(GLsizei count, const GLuint* names) {
  const auto held = lock();
  for (GLsizei i = 0; i < count; ++i) {
    current().group->memories.erase(names[i]);
  }
  MESA(glDeleteMemoryObjectsEXT)(count, names);
}

// `accepts` may raise an error of its own.
void give_shadow(Backings& backings, const Request& request, bool image,
                 const std::function<bool(const Resident&)>& accepts, const GiveStorage& give) {
  const auto held = lock();
  const auto found = current().group->memories.find(request.memory);
  if (found == current().group->memories.end() || backings.contains(request.name) ||
      request.name == 0) {
    give(request.memory, request.offset);  // Mesa knows the error
    return;
  }
  Resident* resident = found->second->find(request.offset, image);
  if (resident == nullptr) {
    raise(GL_INVALID_VALUE);
  } else if (accepts(*resident)) {
    auto backing = std::make_shared<Backing>(
        Backing{std::make_shared<Shadow>(Importer::gl, found->second, *resident)});
    MESA(glCreateMemoryObjectsEXT)(1, &backing->memory);
    MESA(glImportMemoryFdEXT)
    (backing->memory, resident->size, GL_HANDLE_TYPE_OPAQUE_FD_EXT,
     backing->shadow->take_file().release());
    give(backing->memory, 0);
    backings[request.name] = backing;
  }
}

bool fits(bool it_does) {
  if (!it_does) {
    raise(GL_INVALID_VALUE);
  }
  return it_does;
}

// `texels` is the product of the sizes that the command was given.
void give_texture(const Request& request, GLint tiling, std::uint64_t texels,
                  const GiveStorage& give) {
  give_shadow(
      current().group->textures, request, true,
      [&](const Resident& resident) {
        const VkImageCreateInfo& image = resident.image;
        if (!fits(texels <= std::uint64_t{image.extent.width} * image.extent.height *
                                image.extent.depth * image.arrayLayers)) {
          return false;
        }
        insist((tiling == GL_LINEAR_TILING_EXT) == (image.tiling == VK_IMAGE_TILING_LINEAR),
               "wrong-tiling", "the texture's tiling is not the image's");
        insist((resident.supported_usage & ~image.usage) == 0, "missing-usage",
               "the image lacks the supported usage {:#x}",
               resident.supported_usage & ~image.usage);
        insist((image.flags & VK_IMAGE_CREATE_MUTABLE_FORMAT_BIT) != 0, "missing-mutable",
               "GL has texture views, but the image's format is not mutable");
        return !raise_complaint();
      },
      give);
}

void give_buffer(const Request& request, GLsizeiptr size, const GiveStorage& give) {
  give_shadow(
      current().group->buffers, request, false,
      [&](const Resident& resident) {
        return fits(static_cast<VkDeviceSize>(size) <= resident.size);
      },
      give);
}

// Every family's arguments are: target or name, levels or samples, format, sizes, for multisample a
// flag, memory object, offset.
template <bool Named, typename... Rest>
void texture_storage(void (*mesa)(GLuint, GLsizei, GLenum, Rest...), GLuint which, GLsizei levels,
                     GLenum format, Rest... rest) {
  std::tuple arguments{rest...};
  auto& memory = std::get<sizeof...(Rest) - 2>(arguments);
  auto& offset = std::get<sizeof...(Rest) - 1>(arguments);
  const std::uint64_t texels =
      ((std::is_same_v<Rest, GLsizei> ? static_cast<std::uint64_t>(rest) : 1) * ...);
  GLint tiling = 0;
  (Named ? MESA(glGetTextureParameteriv) : MESA(glGetTexParameteriv))(which, GL_TEXTURE_TILING_EXT,
                                                                      &tiling);
  give_texture({Named ? which : bound_texture(which), memory, offset}, tiling, texels,
               [&](GLuint new_memory, GLuint64 new_offset) {
                 memory = new_memory;
                 offset = new_offset;
                 std::apply([&](auto... changed) { mesa(which, levels, format, changed...); },
                            arguments);
               });
}

void buffer_storage(GLenum target, GLsizeiptr size, GLuint memory, GLuint64 offset) {
  give_buffer({bound_buffer(target), memory, offset}, size, [&](auto... place) {
    MESA(glBufferStorageMemEXT)(target, size, place...);
  });
}

void named_buffer_storage(GLuint name, GLsizeiptr size, GLuint memory, GLuint64 offset) {
  give_buffer({name, memory, offset}, size, [&](auto... place) {
    MESA(glNamedBufferStorageMemEXT)(name, size, place...);
  });
}

void texture_view(GLuint view, GLenum target, GLuint texture, GLenum format, GLuint level,
                  GLuint levels, GLuint layer, GLuint layers) {
  const auto held = lock();
  MESA(glTextureView)(view, target, texture, format, level, levels, layer, layers);
  Backings& textures = current().group->textures;
  if (textures.contains(texture)) {
    textures[view] = textures[texture];
  }
}

// llvmpipe unmaps a memory object at once, so ours must go after the work that uses it. It stays
// until the next deletion, since a framebuffer may still hold the texture.
void delete_objects(Backings& backings, GLsizei count, const GLuint* names,
                    void (*mesa)(GLsizei, const GLuint*)) {
  const auto held = lock();
  mesa(count, names);
  for (GLsizei i = 0; i < count; ++i) {
    const auto entry = backings.extract(names[i]);
    if (entry && entry.mapped().use_count() == 1) {
      MESA(glFinish)();
      GLuint& retired = current().group->retired_memory;
      MESA(glDeleteMemoryObjectsEXT)(1, &retired);
      retired = entry.mapped()->memory;
    }
  }
}

void delete_textures(GLsizei count, const GLuint* names) {
  delete_objects(current().group->textures, count, names, MESA(glDeleteTextures));
}

void delete_buffers(GLsizei count, const GLuint* names) {
  delete_objects(current().group->buffers, count, names, MESA(glDeleteBuffers));
}

}  // namespace

#define TEXTURE_STORAGE(family)                                                                 \
  GL_HOOK(                                                                                      \
      glTexStorageMem##family##EXT,                                                             \
      [](auto... all) { texture_storage<false>(MESA(glTexStorageMem##family##EXT), all...); }), \
      GL_HOOK(glTextureStorageMem##family##EXT, [](auto... all) {                               \
        texture_storage<true>(MESA(glTextureStorageMem##family##EXT), all...);                  \
      })

std::span<const Hook> memory_hooks() {
  static const std::array kHooks{GL_HOOK(glImportMemoryFdEXT, import_memory),
                                 GL_HOOK(glDeleteMemoryObjectsEXT, delete_memory),
                                 TEXTURE_STORAGE(1D),
                                 TEXTURE_STORAGE(2D),
                                 TEXTURE_STORAGE(3D),
                                 TEXTURE_STORAGE(2DMultisample),
                                 TEXTURE_STORAGE(3DMultisample),
                                 GL_HOOK(glBufferStorageMemEXT, buffer_storage),
                                 GL_HOOK(glNamedBufferStorageMemEXT, named_buffer_storage),
                                 GL_HOOK(glTextureView, texture_view),
                                 GL_HOOK(glDeleteTextures, delete_textures),
                                 GL_HOOK(glDeleteBuffers, delete_buffers)};
  return kHooks;
}

}  // namespace emulated::gl
