// GL's entries for textures.
#include "base/on_exit.h"
#include "gl/copies.h"
#include "gl/rare_writers.h"
#include "gl/view_ways.h"
#include "sequences/call.h"

namespace interop::sequences {
namespace {

using Table = std::vector<Operation>;

constexpr Args kAttached{Arg::left_bound, Arg::second_slot};
constexpr Args kAmidState{Arg::amid_state};
constexpr Limits kUploadable{Limit::color, Limit::one_sample};
constexpr std::string_view kNamed = gl::kNeedsDirectStateAccess;
constexpr std::string_view kCompute = "GL4.3|ES3.1";

gl::Writer way(Use use, void (*write)(gl::Texture&, const Patch&), bool clears = false) {
  return {.use = use, .write = write, .rounds = use != Use::transfer, .clears = clears};
}

// `masked` names the channels, or the stencil bits, that must stay.
Operation with_masks(const gl::Writer& writer, Operation entry) {
  entry = writing(writer, std::move(entry));
  entry.arguments = entry.arguments | Args{Arg::masked};
  entry.run = [writer, unmasked = entry.run](Call& call) {
    const unsigned mask = call[Arg::masked];
    if (mask == 0) {
      unmasked(call);
      return;
    }
    const auto set_masks = [](unsigned closed) {
      glColorMask((closed & 1U) == 0, (closed & 2U) == 0, (closed & 4U) == 0, (closed & 8U) == 0);
      glDepthMask((closed & 1U) == 0);
      glStencilMask(~closed);
    };
    const Patch patch = call.content(writer.clears);
    set_masks(mask);
    const OnExit restore([&] { set_masks(0); });
    writer.write(call.object().texture(), patch);
    call.record(combined(call.present(), patch.texels, [&](const Value& old, Value drawn) {
      if (patch.part.aspect == Aspect::stencil) {
        return Value{static_cast<double>((static_cast<unsigned>(old[0]) & mask) |
                                         (static_cast<unsigned>(drawn[0]) & ~mask))};
      }
      for (unsigned c = 0; c < 4; ++c) {
        drawn[c] = (mask >> c & 1U) != 0 ? old[c] : drawn[c];
      }
      return drawn;
    }));
  };
  return entry;
}

// A draw whose result depends, channel by channel, on what was there.
Operation combining(void (*draw)(gl::Texture&, const Patch&), double (*rule)(double, double),
                    Operation entry) {
  entry.use = Use::render;
  entry.arguments = kBox | kData | kAttached;
  entry.run = [=](Call& call) {
    const Patch patch = call.content(false);
    draw(call.object().texture(), patch);
    // Blending converts the old value too.
    call.record(combined(rounded_again(call.present(), 1), patch.texels,
                         [&](Value old, const Value& drawn) {
                           std::ranges::transform(old, drawn, old.begin(), rule);
                           return old;
                         }));
  };
  return entry;
}

void draw_maximum(gl::Texture& texture, const Patch& patch) {
  const gl::Enabled blend(GL_BLEND);
  glBlendEquation(GL_MAX);
  const OnExit restore([] { glBlendEquation(GL_FUNC_ADD); });
  gl::draw(texture, patch);
}

// Where alpha is missing it counts as 1, so this replaces what was there.
void draw_by_alpha(gl::Texture& texture, const Patch& patch) {
  const gl::Enabled blend(GL_BLEND);
  glBlendFunc(GL_DST_ALPHA, GL_ONE_MINUS_DST_ALPHA);
  gl::draw(texture, patch);
}

void draw_xor(gl::Texture& texture, const Patch& patch) {
  const gl::Enabled logic(GL_COLOR_LOGIC_OP);
  glLogicOp(GL_XOR);
  gl::draw(texture, patch);
}

Operation both_aspects(void (*write)(gl::Texture&, const Patch&, const Patch&), bool clears,
                       Operation entry) {
  entry.arguments =
      entry.arguments | kRectangle | Args{Arg::level, Arg::layer} | (clears ? kSolid : kData);
  entry.run = [=](Call& call) {
    const Patch depth = call.content(clears, Aspect::depth);
    const Patch stencil = call.content(clears, Aspect::stencil);
    write(call.object().texture(), depth, stencil);
    call.record(exactly(depth.texels, 1), Aspect::depth);
    call.record(exactly(stencil.texels), Aspect::stencil);
  };
  return entry;
}

// For the commands that move values from another texture.
Operation converting(void (*move)(gl::Texture&, gl::Texture&, const Transfer&), Operation entry) {
  entry.source = Operand::image;
  entry.limits = entry.limits | Limits{Limit::one_sample};
  entry.run = [move](Call& call) {
    move(call.object().texture(), call.source().texture(), call.transfer());
    call.record_values();
  };
  return entry;
}

void invert_stencil(Call& call) {
  gl::invert_stencil(call.object().texture(), call.content(true, Aspect::stencil));
  Reference stencil = call.present(Aspect::stencil);
  std::ranges::transform(stencil.texels.bytes(), stencil.texels.data(), std::bit_not());
  call.record(stencil, Aspect::stencil);
}

void generate_mipmap(Call& call, bool named) {
  call.object().require(Side::gl, Use::filter);
  const unsigned level = call[Arg::level];
  gl::generate_next_level(call.object().texture(), level, named);
  call.object().model().replace(
      {level + 1}, minified(call.present(), call.object().spec().level_extent(level + 1)));
}

void add_uploads(Table& table) {
  table.push_back(writing(gl::Writer{.write = gl::upload_converted, .rounds = true},
                          {.name = "gl.upload_converted",
                           .commands = "glTexSubImage* from another type",
                           .arguments = kBox,
                           .limits = kUploadable | Limits{Limit::not_integer, Limit::not_srgb},
                           .needs = "GL1.1"}));
  table.push_back(writing(gl::kUpload, {.name = "gl.upload",
                                        .commands = "glTexSubImage2D, glTexSubImage3D",
                                        .arguments = kBox | kAmidState,
                                        .limits = kUploadable,
                                        .common = true}));
  table.push_back(writing(gl::kUpload, {.name = "gl.upload_layers",
                                        .commands = "glTexSubImage3D",
                                        .arguments = kLevel | kRectangle,
                                        .limits = kUploadable | Limits{Limit::layered}}));
  table.push_back(writing(way(Use::transfer, gl::upload_strided),
                          {.name = "gl.upload_strided",
                           .commands = "glTexSubImage* with glPixelStorei",
                           .arguments = kBox,
                           .limits = kUploadable}));
  table.push_back(writing(way(Use::transfer, gl::upload_named),
                          {.name = "gl.upload_named",
                           .commands = "glTextureSubImage2D, glTextureSubImage3D",
                           .arguments = kBox,
                           .limits = kUploadable,
                           .needs = kNamed}));
  table.push_back(writing(gl::Writer{.write = gl::upload, .rounds = true},
                          {.name = "gl.upload_depth",
                           .commands = "glTexSubImage* of depth",
                           .arguments = kBox | kAmidState,
                           .limits = {Limit::depth, Limit::one_aspect, Limit::one_sample}}));
  table.push_back(both_aspects(gl::upload_depth_stencil, false,
                               {.name = "gl.upload_depth_stencil",
                                .commands = "glTexSubImage* of depth and stencil",
                                .limits = {Limit::two_aspects, Limit::one_sample}}));
  table.push_back(
      writing(gl::kCopy, {.name = "gl.copy",
                          .commands = "glCopyImageSubData from a texture that is deleted at once",
                          .arguments = kBox,
                          .limits = kUploadable}));
  table.push_back(
      writing(gl::kStore,
              {.name = "gl.store",
               .commands = "glBindImageTexture, glDispatchCompute with imageStore",
               .arguments = kBox,
               .limits = kUploadable | Limits{Limit::plain_2d, Limit::not_srgb, Limit::immutable},
               .needs = kCompute}));
}

void add_clears(Table& table) {
  table.push_back(
      with_masks(gl::kClear, {.name = "gl.clear",
                              .commands = "glClearBufferfv, glClearBufferiv, glClearBufferuiv",
                              .arguments = kBox | kAttached,
                              .common = true}));
  table.push_back(writing(gl::kClear, {.name = "gl.clear_layers",
                                       .commands = "glClearBuffer* on each layer",
                                       .arguments = kLevel}));
  table.push_back(
      with_masks(way(Use::render, gl::clear_by_state, true), {.name = "gl.clear_by_state",
                                                              .commands = "glClear",
                                                              .arguments = kBox | kAttached,
                                                              .limits = {Limit::not_integer},
                                                              .common = true}));
  table.push_back(writing(way(Use::render, gl::clear_named, true),
                          {.name = "gl.clear_named",
                           .commands = "glClearNamedFramebufferfv, iv and uiv",
                           .arguments = kBox,
                           .needs = kNamed}));
  table.push_back(writing(way(Use::render, gl::clear_layered, true),
                          {.name = "gl.clear_layered",
                           .commands = "glFramebufferTexture, glClearBuffer*",
                           .arguments = kLevel | kRectangle,
                           .limits = {Limit::layered},
                           .needs = "GL3.2|ES3.2"}));
  table.push_back(both_aspects(gl::clear_depth_stencil, true,
                               {.name = "gl.clear_depth_stencil",
                                .commands = "glClearBufferfi",
                                .arguments = {Arg::left_bound},
                                .limits = {Limit::two_aspects},
                                .use = Use::render,
                                .common = true}));
  table.push_back(writing(gl::Writer{.write = gl::clear_texture, .rounds = true, .clears = true},
                          {.name = "gl.clear_texture",
                           .commands = "glClearTexImage, glClearTexSubImage",
                           .arguments = kBox | kAmidState,
                           .limits = {Limit::one_aspect},
                           .needs = "GL4.4|ARB_clear_texture|EXT_clear_texture"}));
}

void add_draws(Table& table) {
  table.push_back({.name = "gl.invert_stencil",
                   .commands = "a draw with glStencilOp(GL_INVERT)",
                   .arguments = kRectangle | Args{Arg::level, Arg::layer, Arg::left_bound},
                   .limits = {Limit::two_aspects},
                   .use = Use::render,
                   .run = invert_stencil});
  table.push_back(with_masks(gl::kDraw, {.name = "gl.draw",
                                         .commands = "glDrawArrays into the texture",
                                         .arguments = kBox | kAttached | Args{Arg::each_sample},
                                         .limits = {Limit::mask_of_color},
                                         .common = true}));
  table.push_back(combining(draw_maximum,
                            [](double old, double drawn) { return std::max(old, drawn); },
                            {.name = "gl.draw_blended",
                             .commands = "a draw with glBlendEquation(GL_MAX)",
                             .limits = {Limit::color, Limit::blendable, Limit::not_srgb},
                             .common = true}));
  Operation by_alpha =
      combining(draw_by_alpha, [](double /*old*/, double drawn) { return drawn; },
                {.name = "gl.draw_by_alpha",
                 .commands = "a draw with glBlendFunc(GL_DST_ALPHA, GL_ONE_MINUS_DST_ALPHA)",
                 .limits = {Limit::padded},
                 .edition = 2});
  by_alpha.run = [run = by_alpha.run](Call& call) {
    call.interop().require_sharing();  // a control's texture has alpha
    run(call);
  };
  table.push_back(by_alpha);
  table.push_back(combining(draw_xor,
                            [](double old, double drawn) {
                              return static_cast<double>(static_cast<std::uint32_t>(old) ^
                                                         static_cast<std::uint32_t>(drawn));
                            },
                            {.name = "gl.draw_xor",
                             .commands = "a draw with glLogicOp(GL_XOR)",
                             .limits = {Limit::unsigned_integer},
                             .needs = "GL1.1"}));
  table.push_back(
      combining([](gl::Texture& texture,
                   const Patch& patch) { gl::draw_with_depth_test(texture, patch, GL_LESS); },
                [](double old, double drawn) { return std::min(old, drawn); },
                {.name = "gl.draw_nearer",
                 .commands = "a draw with glDepthFunc(GL_LESS)",
                 .limits = {Limit::depth},
                 .common = true}));
  table.push_back(
      writing(gl::kBlit, {.name = "gl.blit",
                          .commands = "glBlitFramebuffer from a texture that is deleted at once",
                          .arguments = kBox | kAttached,
                          .limits = kUploadable}));
  table.push_back({.name = "gl.resolve_renderbuffer",
                   .commands = "glBlitFramebuffer from a multisample renderbuffer",
                   .arguments = kBox | kData | Args{Arg::left_bound},
                   .limits = kUploadable | Limits{Limit::normalized, Limit::exact_format},
                   .use = Use::render,
                   .run = [](Call& call) {
                     const Patch patch = call.content(false);
                     gl::resolve_renderbuffer(call.object().texture(), patch);
                     call.record(as_values(exactly(patch.texels, 1), patch.texels.layout()));
                   }});
}

void add_moves(Table& table) {
  const Args blit = kBox | kFromBox | Args{Arg::flip, Arg::zoom};
  const Limits blittable{Limit::convertible, Limit::source_one_sample};
  const Limits copyable{Limit::color, Limit::same_format, Limit::source_one_sample,
                        Limit::not_srgb};
  table.push_back(converting(gl::blit_between, {.name = "gl.blit_from",
                                                .commands = "glBlitFramebuffer",
                                                .arguments = blit | kAttached | kAmidState,
                                                .limits = blittable,
                                                .use = Use::render,
                                                .source_use = Use::render,
                                                .common = true}));
  table.push_back(converting(gl::blit_named, {.name = "gl.blit_named",
                                              .commands = "glBlitNamedFramebuffer",
                                              .arguments = blit,
                                              .limits = blittable,
                                              .needs = kNamed,
                                              .use = Use::render,
                                              .source_use = Use::render}));
  table.push_back(
      converting(gl::blit_between, {.name = "gl.resolve",
                                    .commands = "glBlitFramebuffer from a multisample texture",
                                    .arguments = kBox | Args{Arg::left_bound},
                                    .limits = {Limit::same_format, Limit::source_samples,
                                               Limit::resolvable, Limit::exact_format},
                                    .use = Use::render,
                                    .source_use = Use::render,
                                    .common = true}));
  table.push_back(
      converting(gl::copy_from_framebuffer, {.name = "gl.copy_framebuffer",
                                             .commands = "glCopyTexSubImage2D, glCopyTexSubImage3D",
                                             .arguments = kBox | kFromBox | kAttached | kAmidState,
                                             .limits = copyable,
                                             .source_use = Use::render}));
  table.push_back(converting(gl::copy_from_framebuffer_named,
                             {.name = "gl.copy_framebuffer_named",
                              .commands = "glCopyTextureSubImage2D, glCopyTextureSubImage3D",
                              .arguments = kBox | kFromBox,
                              .limits = copyable,
                              .needs = kNamed,
                              .source_use = Use::render}));
  table.push_back(
      converting(gl::draw_sampled,
                 {.name = "gl.draw_from",
                  .commands = "a draw that samples one texture into another",
                  .arguments = kBox | kFromBox | Args{Arg::left_bound, Arg::level_range},
                  .limits = blittable | Limits{Limit::color, Limit::source_2d, Limit::other_object},
                  .use = Use::render,
                  .source_use = Use::sample,
                  .common = true}));
  table.push_back({.name = "gl.copy_from",
                   .commands = "glCopyImageSubData",
                   .source = Operand::image,
                   .arguments = kRectangle | kFromBox | kAmidState | Args{Arg::level, Arg::layer},
                   .limits = {Limit::same_bits, Limit::same_samples},
                   .needs = gl::kNeedsCopyImage,
                   .copies_renderbuffers = true,
                   .common = true,
                   .run = [](Call& call) {
                     gl::copy_between(call.object().texture(), call.source().texture(),
                                      call.transfer());
                     for (const Plane& plane : call.object().spec().format->planes) {
                       call.record_bits(plane.aspect);
                     }
                   }});
  const Limits minifiable{Limit::color, Limit::normalized, Limit::next_level};
  table.push_back({.name = "gl.generate_mipmap",
                   .commands = "glGenerateMipmap over a range of levels",
                   .arguments = kAmidState | Args{Arg::level},
                   .limits = minifiable,
                   .use = Use::render,
                   .input = Input::one_color,
                   .run = [](Call& call) { generate_mipmap(call, false); }});
  table.push_back({.name = "gl.generate_mipmap_named",
                   .commands = "glGenerateTextureMipmap",
                   .arguments = {Arg::level},
                   .limits = minifiable,
                   .needs = kNamed,
                   .use = Use::render,
                   .input = Input::one_color,
                   .run = [](Call& call) { generate_mipmap(call, true); }});
}

void add_invalidations(Table& table) {
  table.push_back({.name = "gl.invalidate_texture",
                   .commands = "glInvalidateTexImage, glInvalidateTexSubImage",
                   .effect = Effect::other,
                   .arguments = kBox,
                   .limits = {Limit::one_aspect},
                   .needs = "GL4.3|ARB_invalidate_subdata",
                   .run = [](Call& call) {
                     gl::invalidate_texture(call.object().texture(), call.transfer().to.part,
                                            call.region());
                     call.record_undefined();
                   }});
  table.push_back({.name = "gl.invalidate_attachment",
                   .commands = "glInvalidateFramebuffer, glInvalidateSubFramebuffer",
                   .effect = Effect::other,
                   .arguments = kBox | kAttached,
                   .needs = "GL4.3|ARB_invalidate_subdata|ES3.0",
                   .use = Use::render,
                   .common = true,
                   .run = [](Call& call) {
                     gl::invalidate_attachment(call.object().texture(), call.transfer().to.part,
                                               call.region());
                     call.record_undefined();
                   }});
}

void add_views(Table& table) {
  const Limits viewable = kUploadable | Limits{Limit::flat, Limit::immutable};
  const Limits castable = viewable | Limits{Limit::castable};
  table.push_back(writing(way(Use::transfer, gl::write_through_view<false>),
                          {.name = "gl.upload_view",
                           .commands = "glTextureView, glTexSubImage*",
                           .arguments = kBox,
                           .limits = viewable,
                           .needs = gl::kNeedsViews}));
  table.push_back(writing(way(Use::render, gl::write_through_view<false, gl::draw>),
                          {.name = "gl.draw_view",
                           .commands = "glTextureView, and a draw into the view",
                           .arguments = kBox,
                           .limits = viewable,
                           .needs = gl::kNeedsViews}));
  table.push_back(writing(way(Use::transfer, gl::write_through_view<true>),
                          {.name = "gl.upload_cast_view",
                           .commands = "glTextureView in another format, glTexSubImage*",
                           .arguments = kBox,
                           .limits = castable,
                           .needs = gl::kNeedsViews}));
  table.push_back(reading(gl::Reader{{}, Use::sample, gl::read_through_view<false>},
                          {.name = "gl.fetch_view",
                           .commands = "glTextureView, texelFetch",
                           .arguments = kPending,
                           .limits = viewable,
                           .needs = gl::kNeedsViews}));
  table.push_back(reading(gl::Reader{{}, Use::sample, gl::read_through_view<true>},
                          {.name = "gl.fetch_cast_view",
                           .commands = "glTextureView in another format, texelFetch",
                           .arguments = kPending,
                           .limits = castable,
                           .needs = gl::kNeedsViews}));
}

void add_reads(Table& table) {
  const Limits packable = kUploadable | Limits{Limit::packable};
  table.push_back(
      reading(gl::kFetch, {.name = "gl.fetch",
                           .commands = "a draw with texelFetch or textureLod",
                           .arguments = {Arg::left_bound, Arg::level_range, Arg::pending},
                           .common = true}));
  table.push_back(reading(gl::kReadPixels, {.name = "gl.read_pixels",
                                            .commands = "glReadPixels",
                                            .arguments = kAttached,
                                            .limits = kUploadable,
                                            .common = true}));
  table.push_back(reading(gl::kReadPixels, {.name = "gl.read_depth_pixels",
                                            .commands = "glReadPixels of depth and stencil",
                                            .arguments = {Arg::left_bound},
                                            .limits = {Limit::depth_stencil, Limit::one_sample},
                                            .needs = "GL1.0",
                                            .common = true}));
  table.push_back(reading(gl::Reader{{}, Use::render, gl::read_pixels_strided},
                          {.name = "gl.read_pixels_strided",
                           .commands = "glReadPixels with glPixelStorei",
                           .limits = packable}));
  table.push_back({.name = "gl.read_rectangle",
                   .commands = "glReadPixels of a part",
                   .effect = Effect::reads,
                   .arguments = kBox | kAttached,
                   .limits = packable,
                   .use = Use::render,
                   .run = [](Call& call) {
                     call.expect_box(gl::read_rectangle(call.object().texture(), call.transfer().to,
                                                        call.transfer().extent),
                                     call.present());
                   }});
  table.push_back(
      reading(gl::kLoad,
              {.name = "gl.load",
               .commands = "glBindImageTexture, glDispatchCompute with imageLoad",
               .arguments = kPending,
               .limits = kUploadable | Limits{Limit::plain_2d, Limit::not_srgb, Limit::immutable},
               .needs = kCompute}));
  table.push_back(reading(gl::kTest, {.name = "gl.test",
                                      .commands = "draws with depth and stencil tests",
                                      .limits = {Limit::depth_stencil, Limit::plain_2d,
                                                 Limit::one_level, Limit::one_sample}}));
  table.push_back(
      reading(gl::Reader{{}, Use::transfer, gl::get_image}, {.name = "gl.get_image",
                                                             .commands = "glGetTexImage",
                                                             .limits = kUploadable,
                                                             .needs = "GL1.0"}));
  table.push_back(
      reading(gl::Reader{{}, Use::transfer, gl::get_named_image}, {.name = "gl.get_named_image",
                                                                   .commands = "glGetTextureImage",
                                                                   .limits = kUploadable,
                                                                   .needs = kNamed}));
}

}  // namespace

void add_gl_image_operations(Table& table) {
  for (const auto add :
       {add_uploads, add_clears, add_draws, add_moves, add_invalidations, add_views, add_reads}) {
    add(table);
  }
}

}  // namespace interop::sequences
