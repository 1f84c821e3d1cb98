// What the drivers say of themselves: UUIDs, and the entry points of the extensions that they list.
#include <fmt/ranges.h>

#include <algorithm>

#include "checks/directions.h"
#include "checks/gl_errors.h"
#include "format/own_formats.h"
#include "harness/registry.h"

namespace interop::api_advertising {
namespace {

// Other cases skip if only the DRM node pairs the devices. These say whether a UUID is to blame.
void expect_uuids_of_one_gpu(Interop& interop) {
  const auto both_list = [&](const char* in_vulkan, std::string_view in_gl) {
    return interop.vulkan().has(in_vulkan) && interop.gl().lists(in_gl);
  };
  if (!interop.rig().dma_buf_only() ||
      !(both_list(VK_KHR_EXTERNAL_MEMORY_FD_EXTENSION_NAME, "EXT_memory_object_fd") ||
        both_list(VK_KHR_EXTERNAL_SEMAPHORE_FD_EXTENSION_NAME, "EXT_semaphore_fd"))) {
    return;
  }
  if (auto fault = uuid_fault(interop.rig().vulkan_identity(), interop.gl().identify())) {
    fault->wording = "both APIs list opaque fds on one DRM device, but " + fault->wording;
    throw Failure(std::move(*fault));
  }
}

void uuids_agree(Interop& interop) {
  expect_uuids_of_one_gpu(interop);
  interop.gl().require("EXT_memory_object|EXT_semaphore", "UUIDs");
  const Identity vulkan = vulkan::identify(interop.vulkan().physical());
  const vulkan::Instance second_instance(false);
  check(std::ranges::any_of(second_instance.devices(),
                            [&](const auto& device) {
                              const Identity again = vulkan::identify(device);
                              return again.device_uuids == vulkan.device_uuids &&
                                     again.driver_uuid == vulkan.driver_uuid;
                            }),
        "a second Vulkan instance has no device with the same UUIDs");
  const Identity first = interop.gl().identify();
  for (const Identity& gl :
       {first, interop.gl().identify(), interop.open_context({.api = interop.api()}).identify()}) {
    check(gl.without_uuid.empty(), "a context has no UUIDs: {}", gl.without_uuid);
    check(gl.device_uuids == vulkan.device_uuids, "a context's device UUID is not {}",
          to_string(vulkan.device_uuids.front()));
    check(gl.driver_uuid == vulkan.driver_uuid, "a context's driver UUID is {}, not {}",
          to_string(gl.driver_uuid), to_string(vulkan.driver_uuid));
  }
}

void uuid_size(Interop& interop) {
  expect_uuids_of_one_gpu(interop);
  opaque_sharing(interop);
  const Identity& vulkan = interop.rig().vulkan_identity();
  for (const bool driver : {false, true}) {
    std::array<GLubyte, 4 * GL_UUID_SIZE_EXT> bytes{};
    bytes.fill(0xA5);
    auto wanted = bytes;
    std::ranges::copy(driver ? vulkan.driver_uuid : vulkan.device_uuids.front(), wanted.begin());
    driver ? glGetUnsignedBytevEXT(GL_DRIVER_UUID_EXT, bytes.data())
           : glGetUnsignedBytei_vEXT(GL_DEVICE_UUID_EXT, 0, bytes.data());
    expect_error(interop, GL_NO_ERROR,
                 driver ? "asking for the driver UUID" : "asking for the device UUID");
    check(bytes == wanted, "the query for the {} UUID does not write exactly its 16 bytes",
          driver ? "driver" : "device");
  }
}

void uuid_index(Interop& interop) {
  expect_uuids_of_one_gpu(interop);
  opaque_sharing(interop);
  const GLint count = gl::get_integer(GL_NUM_DEVICE_UUIDS_EXT);
  GLint64 wide = 0;
  GLfloat floating = 0;
  GLboolean flag = GL_FALSE;
  glGetInteger64v(GL_NUM_DEVICE_UUIDS_EXT, &wide);
  glGetFloatv(GL_NUM_DEVICE_UUIDS_EXT, &floating);
  glGetBooleanv(GL_NUM_DEVICE_UUIDS_EXT, &flag);
  check(count >= 1 && wide == count && floating == static_cast<GLfloat>(count) && flag == GL_TRUE,
        "GL_NUM_DEVICE_UUIDS_EXT reads as {}, {}, {} and {}", count, wide, floating, flag);
  Uuid uuid{};
  glGetUnsignedBytei_vEXT(GL_DEVICE_UUID_EXT, count - 1, uuid.data());
  expect_error(interop, GL_NO_ERROR, "asking for the last device UUID");
  glGetUnsignedBytei_vEXT(GL_DEVICE_UUID_EXT, count, uuid.data());
  expect_error(interop, GL_INVALID_VALUE, "asking for the device UUID after the last");
}

// The extension gives each token to the plain and to the indexed queries, but says what they mean
// only for one of the two. So any other answer is a warning.
void uuid_by_other_queries(Interop& interop) {
  expect_uuids_of_one_gpu(interop);
  opaque_sharing(interop);
  const auto prefer_same = [&](std::string_view what, const auto& usual, const auto& other) {
    prefer_error(interop, GL_NO_ERROR, what);
    if (usual != other) {
      interop.warn("{} gives another answer than the usual query", what);
    }
  };
  std::array<Uuid, 2> uuids{};
  glGetUnsignedBytei_vEXT(GL_DEVICE_UUID_EXT, 0, uuids[0].data());
  glGetUnsignedBytevEXT(GL_DEVICE_UUID_EXT, uuids[1].data());
  prefer_same("glGetUnsignedBytevEXT(GL_DEVICE_UUID_EXT)", uuids[0], uuids[1]);
  glGetUnsignedBytevEXT(GL_DRIVER_UUID_EXT, uuids[0].data());
  glGetUnsignedBytei_vEXT(GL_DRIVER_UUID_EXT, 0, uuids[1].data());
  prefer_same("glGetUnsignedBytei_vEXT(GL_DRIVER_UUID_EXT)", uuids[0], uuids[1]);
  glGetUnsignedBytei_vEXT(GL_DRIVER_UUID_EXT, 1000, uuids[1].data());
  prefer_error(interop, GL_INVALID_VALUE, "asking for the driver UUID at a large index");
  GLint count = 0;
  glGetIntegeri_v(GL_NUM_DEVICE_UUIDS_EXT, 0, &count);
  prefer_same("glGetIntegeri_v(GL_NUM_DEVICE_UUIDS_EXT)", gl::get_integer(GL_NUM_DEVICE_UUIDS_EXT),
              count);
}

// It joins the simple queries, though nothing says how other state becomes bytes.
void other_state_as_bytes(Interop& interop) {
  opaque_sharing(interop);
  std::vector<GLubyte> bytes(4096);
  glGetUnsignedBytevEXT(GL_NEAREST, bytes.data());
  expect_error(interop, GL_INVALID_ENUM, "glGetUnsignedBytevEXT(GL_NEAREST)");
  std::vector<GLenum> names{GL_BLEND, GL_DEPTH_FUNC, GL_MAX_ELEMENTS_INDICES, GL_SUBPIXEL_BITS,
                            GL_COMPRESSED_TEXTURE_FORMATS};
  if (interop.gl().meets("GL3.2|ES3.1")) {
    names.push_back(GL_MAX_SAMPLE_MASK_WORDS);
  }
  for (const GLenum name : names) {
    glGetUnsignedBytevEXT(name, bytes.data());
    prefer_error(interop, GL_NO_ERROR, "glGetUnsignedBytevEXT of core state");
  }
}

// A dispatcher gives an address for any name, so a command counts as present only if it answers:
// each of these must refuse memory object 0.
void storage_commands_answer(Interop& interop, gl::EntryPoints entry_points) {
  const bool named = entry_points == gl::EntryPoints::dsa;
  const std::array<std::tuple<Shape, unsigned, std::string_view>, 5> families{
      {{Shape::d1, 1, "GL1.0"},
       {Shape::d2, 1, "core"},
       {Shape::d3, 1, "GL1.2|ES3.0"},
       {Shape::d2, 4, "GL4.3|ES3.1"},
       {Shape::d2_array, 4, "GL4.3|ES3.2"}}};
  for (const auto& [shape, samples, needs] : families) {
    if (interop.gl().meets(needs)) {
      const ImageSpec spec{
          .format = &rgba8_format(), .shape = shape, .extent = {}, .samples = samples};
      const gl::TextureName texture;
      glBindTexture(gl::target_of(spec), texture.name());
      gl::give_storage(texture.name(), spec, {.entry_points = entry_points});
      expect_error(interop, GL_INVALID_VALUE,
                   fmt::format("gl{}StorageMem*EXT for {} with memory object 0",
                               named ? "Texture" : "Tex", to_string(spec)));
    }
  }
  const gl::BufferName buffer;
  glBindBuffer(GL_ARRAY_BUFFER, buffer.name());
  named ? glNamedBufferStorageMemEXT(buffer.name(), 16, 0, 0)
        : glBufferStorageMemEXT(GL_ARRAY_BUFFER, 16, 0, 0);
  expect_error(interop, GL_INVALID_VALUE,
               fmt::format("gl{}BufferStorageMemEXT with memory object 0", named ? "Named" : ""));
}

void entry_points(Interop& interop, const gl::ContextOptions& options) {
  interop.require_sharing();
  gl::Context& context = interop.open_context(options);
  context.require("EXT_memory_object", "this context version");
  for (const char* name :
       {"glCreateMemoryObjectsEXT", "glDeleteMemoryObjectsEXT", "glIsMemoryObjectEXT",
        "glMemoryObjectParameterivEXT", "glGetMemoryObjectParameterivEXT", "glGetUnsignedBytevEXT",
        "glGetUnsignedBytei_vEXT", "glTexStorageMem2DEXT", "glBufferStorageMemEXT"}) {
    check(eglGetProcAddress(name) != nullptr, "{} has no address", name);
  }
  check(context.identify().driver_uuid == interop.rig().gl_identity().driver_uuid,
        "glGetUnsignedBytevEXT gives another driver UUID than in the newest context");
  const gl::MemoryName memory;
  check(glIsMemoryObjectEXT(memory.name()), "glCreateMemoryObjectsEXT made no memory object");
  GLint value = GL_TRUE;
  glMemoryObjectParameterivEXT(memory.name(), GL_DEDICATED_MEMORY_OBJECT_EXT, &value);
  value = GL_FALSE;
  glGetMemoryObjectParameterivEXT(memory.name(), GL_DEDICATED_MEMORY_OBJECT_EXT, &value);
  check(value == GL_TRUE, "a memory object does not keep its parameter");
  storage_commands_answer(interop, gl::EntryPoints::bind);
  if (context.meets(gl::kNeedsDirectStateAccess)) {
    storage_commands_answer(interop, gl::EntryPoints::dsa);
  }
  if (context.has("EXT_memory_object_fd")) {
    glImportMemoryFdEXT(memory.name(), 16, GL_NONE, -1);
    expect_some_error(interop, "glImportMemoryFdEXT with no handle type and no descriptor");
  }
}

// GL's half alone, so it also runs where Vulkan exports no semaphores.
void semaphore_entry_points(Interop& interop, const gl::ContextOptions& options) {
  gl::Context& context = interop.open_context(options);
  context.require("EXT_semaphore", "this context version");
  GLuint name = 0;
  glGenSemaphoresEXT(1, &name);
  const gl::SemaphoreName owner(name);
  check(name != 0, "glGenSemaphoresEXT gave no name");
  glDeleteSemaphoresEXT(-1, &name);
  expect_error(interop, GL_INVALID_VALUE, "glDeleteSemaphoresEXT(-1)");
  if (context.has("EXT_semaphore_fd")) {
    glImportSemaphoreFdEXT(name, GL_NONE, -1);
    expect_some_error(interop, "glImportSemaphoreFdEXT with no handle type and no descriptor");
  }
}

void vulkan_functions(Interop& interop, const char* extension, const char* function) {
  const vulkan::Device& device = interop.vulkan();
  device.require(extension);
  check(device.handle().getProcAddr(function) != nullptr, "{} is enabled, but {} has no address",
        extension, function);
  const float priority = 1;
  const vk::DeviceQueueCreateInfo queue{
      .queueFamilyIndex = device.queue_family(), .queueCount = 1, .pQueuePriorities = &priority};
  const vk::raii::Device bare(device.physical(),
                              {.queueCreateInfoCount = 1, .pQueueCreateInfos = &queue});
  check(bare.getProcAddr(function) == nullptr, "{} has an address, though {} is not enabled",
        function, extension);
}

void clean_start(Interop& interop) {
  require(interop.rig().options().validate, "it needs --validate");
  const std::vector<std::string>& messages = interop.rig().start_up_messages();
  check(messages.empty(), "Validation: {}", fmt::join(messages, "\nValidation: "));
}

void fresh_descriptors(Interop& interop) {
  SharedImage image(interop, {.format = &rgba8_format()}, {Stage::bound});
  interop.require_sharing();
  const vulkan::Memory& memory = *image.allocation().vulkan();
  UniqueFd kept;
  {
    const UniqueFd first = memory.export_fd();
    kept = memory.export_fd();
    if (kept.get() == first.get()) {
      kept.release();
      throw Failure(say("two calls of vkGetMemoryFdKHR gave the same descriptor"));
    }
  }
  image.allocation().import_from(std::move(kept));
  image.import();
  round_trip(image);
}

}  // namespace

void add_cases(Registry& registry) {
  Group& group = registry.group(
      {.name = "api",
       .rules = {
           {"EXT_external_objects, section 4.2.1",
            "Every context reports the 16-byte device and driver UUIDs of its Vulkan device."},
           {"EXT_external_objects, New Procedures and Functions",
            "A context that lists the extension has its commands."},
           {"Vulkan, vkGetDeviceProcAddr",
            "A command of an extension that is not enabled has no address."},
           {"Vulkan, vkGetMemoryFdKHR", "Each call gives a new descriptor."}}});

  for (const Api api : kGlApis) {
    group.add({api, "uuid", "stable"}, uuids_agree);
    group.add({api, "uuid", "size"}, uuid_size);
    group.add({api, "uuid", "index"}, uuid_index);
    group.add({api, "uuid", "other_queries"}, uuid_by_other_queries);
    group.add({api, "byte_query", "other_state"}, other_state_as_bytes);
    group.add({api, "import", "second_export"}, fresh_descriptors);
    group.add({api, "entry_points", "semaphore"}, semaphore_entry_points,
              gl::ContextOptions{.api = api});
  }
  group.add({Api::gl, "entry_points", "semaphore", "compatibility"}, semaphore_entry_points,
            gl::ContextOptions{.version = 21, .compatibility = true});
  for (const int version : {20, 30, 31, 32}) {
    group.add({Api::gles, "entry_points", fmt::format("version_{}", version)}, entry_points,
              gl::ContextOptions{.api = Api::gles, .version = version});
  }
  for (const int version : {21, 30, 33, 43, 45, 46}) {
    const std::string word = fmt::format("version_{}", version);
    group.add({Api::gl, "entry_points", word, "compatibility"}, entry_points,
              gl::ContextOptions{.version = version, .compatibility = true});
    if (version >= 33) {
      group.add({Api::gl, "entry_points", word, "core"}, entry_points,
                gl::ContextOptions{.version = version});
    }
  }
  group.add({"vulkan", "start_up"}, clean_start);
  group.add({"vulkan", "functions", "memory_fd"}, vulkan_functions,
            VK_KHR_EXTERNAL_MEMORY_FD_EXTENSION_NAME, "vkGetMemoryFdKHR");
  group.add({"vulkan", "functions", "semaphore_fd"}, vulkan_functions,
            VK_KHR_EXTERNAL_SEMAPHORE_FD_EXTENSION_NAME, "vkGetSemaphoreFdKHR");
}

}  // namespace interop::api_advertising
