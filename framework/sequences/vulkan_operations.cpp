// Vulkan's entries.
#include "sequences/call.h"
#include "vulkan/copies.h"

namespace interop::sequences {
namespace {

template <auto Move, bool AsBits>
void between_images(Call& call) {
  Move(call.object().image(), call.source().image(), call.transfer());
  AsBits ? call.record_bits() : call.record_values();
}

template <void (*Write)(vulkan::Buffer&, std::size_t, std::span<const std::byte>), bool OneWord>
void write_words(Call& call) {
  const Patch patch = call.content(OneWord);
  Write(call.object().buffer(), patch.offset.x, patch.texels.bytes());
  call.record(exactly(patch.texels));
}

void copy_in(vulkan::Buffer& buffer, std::size_t offset, std::span<const std::byte> bytes) {
  buffer.upload(bytes, offset);
}

void discard(Call& call) {
  call.object().image().acquire(vk::ImageLayout::eUndefined);
  ImageModel& model = call.object().model();
  for (const Part part : call.object().spec().parts()) {
    model.replace(part, rounded_again(model.parts().at(part).now, kUndefined));
  }
}

void add_vulkan_images(std::vector<Operation>& table) {
  const Limits one{Limit::one_sample};
  const Limits drawable{Limit::not_3d};
  table.push_back(writing(vulkan::kUpload, {.name = "vk.copy",
                                            .commands = "vkCmdCopyBufferToImage",
                                            .arguments = kBox,
                                            .limits = one,
                                            .common = true}));
  table.push_back(
      writing(vulkan::kClear, {.name = "vk.clear",
                               .commands = "vkCmdClearColorImage, vkCmdClearDepthStencilImage",
                               .arguments = kLevel,
                               .common = true}));
  table.push_back(writing(vulkan::kRender, {.name = "vk.render",
                                            .commands = "vkCmdDraw",
                                            .arguments = kBox | Args{Arg::each_sample},
                                            .limits = drawable,
                                            .common = true}));
  table.push_back(writing(vulkan::kStore, {.name = "vk.store",
                                           .commands = "vkCmdDispatch with imageStore",
                                           .arguments = kBox,
                                           .limits = {Limit::color, Limit::plain_2d,
                                                      Limit::one_sample, Limit::not_srgb}}));
  table.push_back(writing(vulkan::Writer{{}, Use::render, vulkan::clear_attachment, true, true},
                          {.name = "vk.clear_attachment",
                           .commands = "vkCmdClearAttachments",
                           .arguments = kBox,
                           .limits = drawable}));
  table.push_back(writing(vulkan::Writer{{}, Use::render, vulkan::clear_on_load, true, true},
                          {.name = "vk.clear_on_load",
                           .commands = "a render pass with LOAD_OP_CLEAR",
                           .arguments = kLevel | Args{Arg::layer},
                           .limits = drawable}));
  table.push_back({.name = "vk.discard",
                   .commands = "a barrier from the undefined layout",
                   .effect = Effect::other,
                   .run = discard});
  table.push_back({.name = "vk.copy_from",
                   .commands = "vkCmdCopyImage",
                   .source = Operand::image,
                   .arguments = kBox | kFromBox,
                   .limits = {Limit::same_bits, Limit::same_samples},
                   .run = between_images<vulkan::copy_between, true>});
  table.push_back({.name = "vk.blit_from",
                   .commands = "vkCmdBlitImage",
                   .source = Operand::image,
                   .arguments = kBox | kFromBox | Args{Arg::flip, Arg::zoom},
                   .limits = {Limit::convertible, Limit::one_sample, Limit::source_one_sample,
                              Limit::first_layer_with_3d},
                   .run = between_images<vulkan::blit_between, false>});
  table.push_back({.name = "vk.resolve",
                   .commands = "vkCmdResolveImage",
                   .source = Operand::image,
                   .arguments = kBox | kFromBox,
                   .limits = {Limit::color, Limit::same_format, Limit::one_sample,
                              Limit::source_samples, Limit::resolvable},
                   .use = Use::render,
                   .run = between_images<vulkan::resolve_between, false>});
  table.push_back(reading(vulkan::kDownload, {.name = "vk.read",
                                              .commands = "vkCmdCopyImageToBuffer",
                                              .arguments = kPending,
                                              .limits = one}));
  table.push_back(reading(
      vulkan::kFetch,
      {.name = "vk.fetch", .commands = "vkCmdDispatch with texelFetch", .arguments = kPending}));
  table.push_back(reading(vulkan::kTest, {.name = "vk.test",
                                          .commands = "draws with depth and stencil tests",
                                          .limits = {Limit::depth_stencil, Limit::plain_2d,
                                                     Limit::one_level, Limit::one_sample}}));
}

void add_vulkan_buffers(std::vector<Operation>& table) {
  const Args written = kRange | kData | Args{Arg::commands};
  const Limits plain{Limit::color, Limit::one_sample};
  table.push_back({.name = "vk.write_copy",
                   .commands = "vkCmdCopyBuffer from a staging buffer",
                   .object = Operand::buffer,
                   .arguments = written,
                   .common = true,
                   .run = write_words<copy_in, false>});
  table.push_back({.name = "vk.fill",
                   .commands = "vkCmdFillBuffer",
                   .object = Operand::buffer,
                   .arguments = kRange | kData,
                   .unit = 4,
                   .alignment = 4,
                   .run = write_words<vulkan::fill_words, true>});
  table.push_back({.name = "vk.update",
                   .commands = "vkCmdUpdateBuffer",
                   .object = Operand::buffer,
                   .arguments = written,
                   .unit = 4,
                   .alignment = 4,
                   .largest = 65536,
                   .run = write_words<vulkan::update_words, false>});
  table.push_back({.name = "vk.read_copy",
                   .commands = "vkCmdCopyBuffer to a staging buffer",
                   .object = Operand::buffer,
                   .effect = Effect::reads,
                   .arguments = kPending,
                   .run = [](Call& call) {
                     Texels actual(call.object().spec().format->layout(),
                                   call.object().spec().extent);
                     call.object().buffer().download({actual.data(), actual.count()});
                     call.expect({}, actual, false);
                   }});
  table.push_back({.name = "vk.copy_buffer",
                   .commands = "vkCmdCopyBuffer",
                   .object = Operand::buffer,
                   .source = Operand::buffer,
                   .arguments = kRange | Args{Arg::from_offset},
                   .run = [](Call& call) {
                     vulkan::copy_range(call.object().buffer(), call.source().buffer(),
                                        call.transfer());
                     call.record_bits();
                   }});
  table.push_back({.name = "vk.pack",
                   .commands = "vkCmdCopyImageToBuffer",
                   .object = Operand::buffer,
                   .source = Operand::image,
                   .arguments = kFromBox | Args{Arg::offset, Arg::width, Arg::height},
                   .limits = plain,
                   .alignment = 16,
                   .run = [](Call& call) {
                     vulkan::copy_to_buffer(call.object().buffer(), call.source().image(),
                                            call.transfer());
                     call.record_bits();
                   }});
  table.push_back({.name = "vk.unpack",
                   .commands = "vkCmdCopyBufferToImage",
                   .source = Operand::buffer,
                   .arguments = kBox | Args{Arg::from_offset},
                   .limits = plain,
                   .alignment = 16,
                   .run = [](Call& call) {
                     vulkan::copy_to_image(call.object().image(), call.source().buffer(),
                                           call.transfer());
                     call.record_bits();
                   }});
}

}  // namespace

void add_vulkan_operations(std::vector<Operation>& table) {
  add_vulkan_images(table);
  add_vulkan_buffers(table);
}

}  // namespace interop::sequences
