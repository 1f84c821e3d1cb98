#include "sequences/object.h"

#include "base/on_exit.h"
#include "format/effects.h"
#include "gl/framebuffer.h"
#include "interop/mismatch.h"
#include "interop/object_facts.h"

namespace interop::sequences {

// In a control run it carries the script's model, which knows of ranges and of undefined bytes.
class Object::ModelledBuffer : public SharedBuffer {
 public:
  explicit ModelledBuffer(Object& owner)
      : SharedBuffer(owner.interop_, owner.spec().extent.width, {Stage::created}), owner_(owner) {
    bind_with_room();
    import();
  }

  void carry_to_gl() override {
    Texels found = now().texels;
    vulkan().download({found.data(), size()});
    expect_texels(interop(), {"Vulkan", "the buffer"}, found, now());
    gl::buffer_writers().front().write(gl(), now().texels.bytes());
  }

  void carry_to_vulkan() override {
    Texels found = now().texels;
    gl::buffer_readers().front().read(gl(), {found.data(), size()});
    expect_texels(interop(), {"GL", "the buffer"}, found, now());
    vulkan().upload(now().texels.bytes());
  }

 private:
  [[nodiscard]] const Reference& now() const { return owner_.model().parts().at({}).now; }

  Object& owner_;
};

Object::Object(Interop& interop, const Declaration& declared, std::uint32_t seed, GLuint unit,
               const DmaBufWishes& wishes)
    : interop_(interop), declared_(declared), seed_(seed), own_model_(declared.spec), kept_{unit} {
  declared.buffer ? create_buffer() : create_image(wishes);
}

Object::~Object() {
  // GL's names go while its work may be pending, as in an application. The memory goes after it.
  forget_bindings();
  texture_.reset();
  if (shared_image_) {
    shared_image_->delete_in_gl();
  } else if (shared_buffer_) {
    shared_buffer_->delete_in_gl();
  }
}

void Object::create_buffer() {
  const Texels first = pattern(spec(), {0, ~seed_}).texels;
  if (declared_.shared()) {
    shared_buffer_ = std::make_unique<ModelledBuffer>(*this);
  } else if (declared_.only_in == Side::gl) {
    gl_buffer_.emplace(interop_.gl(), first.count(), first.data());
  } else {
    buffer_.emplace(interop_.vulkan(), first.count(), vulkan::Sharing{});
    buffer_->bind(std::make_shared<vulkan::Memory>(
        interop_.vulkan(), vulkan::memory_for(interop_.vulkan(), buffer_->needs(), {})));
  }
  if (!gl_buffer_) {
    buffer().upload(first.bytes());
  }
  model().replace({}, exactly(first));
}

void Object::create_image(const DmaBufWishes& wishes) {
  const Side side = declared_.only_in.value_or(Side::vulkan);
  if (declared_.dma_buf) {
    shared_image_ = make_dma_buf(interop_, declared_, wishes);
  } else if (declared_.shared()) {
    shared_image_ = std::make_unique<SharedImage>(interop_, spec(),
                                                  ShareOptions{.creation = declared_.creation});
  } else if (side == Side::gl) {
    gl::require_texture(interop_.gl(), spec());
    texture_.emplace(interop_.gl(), spec());
  } else {
    image_.emplace(interop_.vulkan(), spec());
    image_->allocate();
  }
  const auto fill = [&](const auto& writer, auto& target) {
    require(side, writer.use);
    for (const Part part : spec().parts()) {
      Patch patch = pattern(spec(), {0, ~seed_}, part);
      // Equal samples, so that a resolve has a known result.
      const Extent one{patch.texels.extent().width, patch.texels.extent().height};
      for (unsigned sample = 1; sample < spec().samples; ++sample) {
        patch.texels.paste(patch.texels.cropped({}, one), {0, 0, sample});
      }
      writer.write(target, patch);
      model().replace(part, exactly(std::move(patch.texels), writer.rounds ? 1 : 0));
    }
  };
  side == Side::gl ? fill(gl::plain_writer(spec()), texture())
                   : fill(vulkan::plain_writer(image()), image());
}

Facts Object::facts() const {
  if (shared_image_ || shared_buffer_) {
    return shared_image_ ? shared_image_->facts() : shared_buffer_->facts();
  }
  return declared_.buffer ? buffer_facts(spec().extent.width) : image_facts(spec());
}

Shared* Object::shared() {
  return shared_image_ ? static_cast<Shared*>(shared_image_.get()) : shared_buffer_.get();
}

void Object::require(Side side, Use use, bool exact_format) {
  if (declared_.buffer) {
    return;
  }
  if (side == Side::vulkan) {
    image().require(use);
  } else if (shared_image_) {
    shared_image_->require_gl_use(use);
    if (declared_.dma_buf) {  // which can be shared in a format that GL has no name for
      gl::require_texture(interop_.gl(), spec());
      gl::require_use(interop_.gl(), *spec().format, use);
      interop::require(
          !exact_format || texture().internal_format() == spec().format->gl.internal_format,
          "GL gives the EGL image another internal format than the table's");
    }
  } else {
    gl::require_use(interop_.gl(), *spec().format, use);
  }
}

gl::Texture& Object::texture() {
  if (shared_image_) {
    return shared_image_->gl();
  }
  texture_.value().move_to(interop_.gl());
  return *texture_;
}

gl::Buffer& Object::gl_buffer() {
  if (shared_buffer_) {
    return shared_buffer_->gl();
  }
  gl_buffer_.value().move_to(interop_.gl());
  return *gl_buffer_;
}

gl::Texture Object::new_sibling() {
  DmaBufImage& image = dma_buf_image();
  if (declared_.dma_buf->by == DmaBuf::Allocator::gl) {
    image.destroy_egl_image();  // only an import says that a new sibling must keep the contents
  }
  return image.egl_image().to_texture(interop_.gl(), image.spec(),
                                      target_of(declared_.dma_buf.value()));
}

void Object::import_again() {
  forget_bindings();
  if (declared_.dma_buf) {
    shared_image_->exchange_gl(new_sibling());
  } else if (shared_image_) {
    shared_image_->delete_in_gl();
    opaque_image().import();
  } else {
    shared_buffer_->delete_in_gl();
    shared_buffer_->import();
  }
}

void Object::import_again(Binding early) {
  interop_.require_sharing();
  require(Side::gl, early == Binding::framebuffer ? Use::render : Use::sample);
  forget_bindings();
  shared_image_->delete_in_gl();
  shared_image_->adopt(
      opaque_image().texture_in(opaque_image().allocation().gl(), [&](const gl::Texture& empty) {
        if (early == Binding::texture) {
          glActiveTexture(GL_TEXTURE0 + kept_.unit);
          empty.bind_for_sampling();
          glActiveTexture(GL_TEXTURE0);
          kept_.bound = {{0, 0}};
          return;
        }
        glBindFramebuffer(GL_FRAMEBUFFER, kept_.framebuffers[{0, 0, 0}].name());
        glFramebufferTexture2D(GL_FRAMEBUFFER, GL_COLOR_ATTACHMENT0, empty.target(), empty.name(),
                               0);
        glCheckFramebufferStatus(GL_FRAMEBUFFER);  // so that the driver remembers it as incomplete
      }));
  if (early == Binding::framebuffer) {
    const gl::Framebuffer fresh(texture());  // skips if GL cannot render to such an image at all
  }
}

void Object::import_into_vertex_array() {
  interop_.require_sharing();
  forget_bindings();
  shared_buffer_->delete_in_gl();
  shared_buffer_->import([&](const gl::Buffer& empty) {
    const OnExit back(
        [usual = gl::get_integer(GL_VERTEX_ARRAY_BINDING)] { glBindVertexArray(usual); });
    glBindVertexArray(kept_.vertex_arrays[{0, GL_UNSIGNED_INT}].name());
    const gl::Bound bound(GL_ARRAY_BUFFER, empty);
    glVertexAttribIPointer(0, 1, GL_UNSIGNED_INT, 0, nullptr);
    glEnableVertexAttribArray(0);
  });
}

void Object::import_over_own_storage() {
  interop_.require_sharing();
  forget_bindings();
  constexpr GLsizei kSide = 8;
  const std::vector<std::byte> junk(std::size_t{4} * kSide * kSide, std::byte{0x5A});
  if (shared_buffer_) {
    shared_buffer_->delete_in_gl();
    shared_buffer_->import([&](const gl::Buffer& own) {
      const gl::Bound bound(GL_ARRAY_BUFFER, own);
      glBufferData(GL_ARRAY_BUFFER, static_cast<GLsizeiptr>(junk.size()), junk.data(),
                   GL_STATIC_DRAW);
    });
    return;
  }
  shared_image_->delete_in_gl();
  shared_image_->adopt(
      opaque_image().texture_in(opaque_image().allocation().gl(), [&](const gl::Texture& own) {
        glTexImage2D(own.target(), 0, GL_RGBA8, kSide, kSide, 0, GL_RGBA, GL_UNSIGNED_BYTE,
                     junk.data());
      }));
}

void Object::import_in_passing_context() {
  gl::Context& own = interop_.gl();
  forget_bindings();  // which belong to that context
  glFinish();
  gl::Context passing(own.display(),
                      interop_.rig().for_this_run({.api = own.api(), .share = &own}));
  const OnExit back([&] { interop_.use(own); });
  interop_.use(passing);
  delete_memory_object();
  import_again();
  glFinish();
}

void Object::swap_import() {
  if (!texture_ && declared_.dma_buf) {
    texture_ = new_sibling();
  } else if (!texture_) {
    second_import_ = opaque_image().allocation().import();
    texture_ = opaque_image().texture_in(second_import_->name());
  }
  forget_bindings();
  texture_ = shared_image_->exchange_gl(std::move(*texture_));
}

void Object::delete_memory_object() {
  (shared_image_ ? opaque_image().allocation() : shared_buffer_->allocation())
      .delete_memory_object();
}

DmaBufImage& Object::dma_buf_image() {
  interop_.require_sharing();
  return dynamic_cast<DmaBufImage&>(*shared_image_);
}

void Object::give_image_again() {
  DmaBufImage& image = dma_buf_image();
  texture().respecify(image.spec());
  image.egl_image().give_to(texture(), target_of(declared_.dma_buf.value()));
}

void Object::exchange_images(Object& other) {
  interop_.require_sharing();
  std::swap(texture(), other.texture());
  std::swap(kept_, other.kept_);
  give_image_again();
  other.give_image_again();
}

void Object::orphan(const Patch& junk, bool by_mipmap) {
  interop_.require_sharing();
  require(Side::gl, by_mipmap ? Use::filter : Use::render);
  require(Side::gl, Use::render);
  gl::Texture& sibling = texture();
  const GlFormat& format = spec().format->gl;
  const auto width = static_cast<GLsizei>(spec().extent.width);
  const auto height = static_cast<GLsizei>(spec().extent.height);
  const gl::Framebuffer attached(sibling);
  sibling.bind();
  if (by_mipmap) {
    glGenerateMipmap(sibling.target());
  } else if (sibling.is_renderbuffer()) {
    glRenderbufferStorage(sibling.target(), format.internal_format, width, height);
  } else {
    glTexImage2D(sibling.target(), 0, static_cast<GLint>(format.internal_format), width, height, 0,
                 format.format, format.type, nullptr);
  }
  interop_.gl().check_errors("giving an EGL image's sibling storage of its own");
  if (by_mipmap) {  // which leaves the base level as it is
    const Reference& held = model().parts().at({}).now;
    expect_texels(interop_, {"GL", "the texture after glGenerateMipmap"}, gl::fetch(sibling, {}),
                  {declared_.padded() ? without_alpha(held.texels) : held.texels, held.roundings});
  }
  gl::draw(sibling, junk);
  give_image_again();
}

}  // namespace interop::sequences
