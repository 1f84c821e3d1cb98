// The cases that report a false premise. The others that rest on it only skip.
#include "checks/directions.h"
#include "format/own_formats.h"
#include "harness/registry.h"
#include "interop/premises.h"

namespace interop::premise {
namespace {

// Other cases try some premises only when they fail, and this one always. Those that it meets
// afterwards have cases of their own.
void settle_premises_and_exchange(Interop& interop, const ImageSpec& spec,
                                  const vulkan::Creation* creation = &vulkan::kAsSpecified) {
  interop.answer_for_premises();
  SharedImage image(interop, spec, {.stage = Stage::bound, .creation = creation});
  interop.require_assumed_premises();
  interop.answer_for_premises(false);
  image.import();
  round_trip(image);
}

void layout(Interop& interop, const ImageSpec& spec) {
  if (!interop.control()) {
    expect_wider_texels_stay_inside(interop, *spec.format, spec.tiling);
  }
  if (spec.format->name != rgba8_format().name) {
    // What a driver lacks for every format is said once, by that one's case.
    const SharedImage plainest(interop, {.format = &rgba8_format(), .tiling = spec.tiling},
                               {Stage::created});
    interop.require_assumed_premises();
  }
  rest_on_memory_size(interop, *spec.format, spec.tiling);
  settle_premises_and_exchange(interop, spec);
}

void created_otherwise(Interop& interop, const ImageSpec& spec, const vulkan::Creation* creation) {
  const SharedImage without(interop, spec, {Stage::created});
  interop.require_assumed_premises();  // those have cases of their own
  settle_premises_and_exchange(interop, spec, creation);
}

void image_without_semaphores(Interop& interop, const ImageSpec& spec) {
  const SharedImage with_semaphores(interop, spec, {Stage::created});
  interop.require_assumed_premises();
  interop.choose(Method::host_wait);
  settle_premises_and_exchange(interop, spec);
}

void buffer_without_semaphores(Interop& interop) {
  interop.answer_for_premises();
  interop.choose(Method::host_wait);
  SharedBuffer buffer(interop, 1001, {Stage::created});
  buffer.bind_with_room();
  buffer.import();
  round_trip(buffer);
}

// With the tilings and APIs of the groups format_list and host_copy.
void add_creation_cases(Group& group, const Format& format) {
  const ImageSpec optimal{.format = &format};
  const ImageSpec linear{.format = &format, .tiling = Tiling::linear};
  const Api api = route_for(format, 0).api;
  group.add({optimal, api, "host_copy"}, created_otherwise, optimal, &vulkan::kWithHostCopies);
  if (format.plain()) {
    group.add({linear, route_for(format, 1).api, "host_copy"}, created_otherwise, linear,
              &vulkan::kWithHostCopies);
    group.add({optimal, api, "format_list"}, created_otherwise, optimal, &vulkan::kWithFormatList);
  }
}

}  // namespace

void add_cases(Registry& registry) {
  Group& group = registry.group(
      {.name = "premise",
       .summary = "A plain exchange for each thing that other cases assume and no specification "
                  "promises. Where an experiment shows it false, they skip and this one warns, "
                  "or fails if well-known applications rest on it too.",
       .rules = {{"OpenGL 4.6, section 8.5.1",
                  "GL may store a format wider than its name says, and refuse Vulkan's memory for "
                  "it. An import that it accepts stays within Vulkan's image."},
                 {"EXT_external_objects, issue 18",
                  "A driver may lack linear tiling, and is then not blamed."},
                 {"EXT_external_objects, issues 13 and 17",
                  "GL learns of no format list and no usage for host copies, which may change the "
                  "layout. Applications rely on the list."},
                 {"EXT_external_objects, section 4.2.3",
                  "A driver may need its semaphores to learn a layout or to show its writes. "
                  "Applications rely on seeing those after glFinish."}}});

  for (const Api api : kGlApis) {
    for (const Format& format : registry.formats()) {
      if (!format.support(api).texture.possible()) {
        continue;
      }
      for (const Tiling tiling : kTilings) {
        const ImageSpec spec{.format = &format, .tiling = tiling};
        group.add({spec, api, "layout"}, layout, spec);
      }
      if (!format.has(Aspect::color) || format.name == rgba8_format().name) {
        const ImageSpec spec{.format = &format};
        group.add({spec, api, "without_semaphores"}, image_without_semaphores, spec);
        group.add({spec, api, "2d_ms4", "without_semaphores"}, image_without_semaphores,
                  ImageSpec{.format = &format, .samples = 4});
      }
    }
    group.add({api, "buffer", "without_semaphores"}, buffer_without_semaphores);
  }
  for (const Format& format : registry.formats()) {
    if (format.named_in_gl()) {
      add_creation_cases(group, format);
    }
  }
}

}  // namespace interop::premise
