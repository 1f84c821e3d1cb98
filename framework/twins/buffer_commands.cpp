// Single commands that read, describe or write a buffer, and mistakes that must leave it as it is.
#include "format/own_formats.h"
#include "gl/buffer_ways.h"
#include "twins/canvas.h"

namespace interop::twins {
namespace {

constexpr GLenum kTarget = GL_COPY_WRITE_BUFFER;
constexpr GLintptr kStart = gl::kBufferAlignment;
constexpr GLsizeiptr kLength = 1024;
constexpr std::string_view kNeedsStorage = "GL4.4|EXT_buffer_storage";

using FeedbackName = gl::Object<glGenTransformFeedbacks, glDeleteTransformFeedbacks>;

GLsizeiptr size_of(const Trial& trial) {
  return static_cast<GLsizeiptr>(trial.data.texels.count());
}

void draw_points(GLsizei count = Canvas::kVertices) {
  glDrawArrays(GL_POINTS, 0, count);
}

template <void (*Attach)(Trial&, GLuint)>
void fetch_texels(Trial& trial) {
  Canvas canvas(trial, "TEXELS");
  const GLuint texture = trial.keep<gl::TextureName>().name();
  glBindTexture(GL_TEXTURE_BUFFER, texture);
  Attach(trial, texture);
  for (const auto& [parameter, name] :
       {TWIN_NAMED(GL_TEXTURE_WIDTH), TWIN_NAMED(GL_TEXTURE_BUFFER_OFFSET),
        TWIN_NAMED(GL_TEXTURE_BUFFER_SIZE)}) {
    GLint answer = -1;
    glGetTexLevelParameteriv(GL_TEXTURE_BUFFER, 0, parameter, &answer);
    trial.answers.emplace_back(name, answer);
  }
  draw_points();
  canvas.collect();
}

void attach_range(Trial& trial, GLuint /*texture*/) {
  glTexBufferRange(GL_TEXTURE_BUFFER, GL_RGBA8, trial.name(), kStart, kLength);
}

void attach_whole_by_name(Trial& trial, GLuint texture) {
  glTextureBuffer(texture, GL_R8, trial.name());
}

void attach_range_by_name(Trial& trial, GLuint texture) {
  glTextureBufferRange(texture, GL_RG16, trial.name(), kStart, kLength);
}

template <bool Range>
void read_uniforms_by_list(Trial& trial) {
  Canvas canvas(trial, "UNIFORMS");
  const GLuint name = trial.name();
  Range ? glBindBuffersRange(GL_UNIFORM_BUFFER, 0, 1, &name, &kStart, &kLength)
        : glBindBuffersBase(GL_UNIFORM_BUFFER, 0, 1, &name);
  trial.undo([] { glBindBufferBase(GL_UNIFORM_BUFFER, 0, 0); });
  draw_points();
  canvas.collect();
}

void get_by_name(Trial& trial) {
  trial.result.emplace(raw_format(1).layout(), Extent{kLength}, Value{90});
  glGetNamedBufferSubData(trial.name(), 7, kLength - 9, trial.result->data());
}

template <void (*Ask)(Trial&, GLenum, GLint64*)>
void describe(Trial& trial) {
  // The extension leaves the storage flags open.
  for (const auto& [parameter, name] :
       {TWIN_NAMED(GL_BUFFER_SIZE), TWIN_NAMED(GL_BUFFER_USAGE),
        TWIN_NAMED(GL_BUFFER_IMMUTABLE_STORAGE), TWIN_NAMED(GL_BUFFER_MAPPED),
        TWIN_NAMED(GL_BUFFER_ACCESS_FLAGS), TWIN_NAMED(GL_BUFFER_MAP_OFFSET),
        TWIN_NAMED(GL_BUFFER_MAP_LENGTH)}) {
    GLint64 answer = -1;
    Ask(trial, parameter, &answer);
    trial.answers.emplace_back(name, answer);
  }
}

void ask_bound(Trial& /*trial*/, GLenum name, GLint64* to) {
  glGetBufferParameteri64v(kTarget, name, to);
}

void ask_by_name(Trial& trial, GLenum name, GLint64* to) {
  glGetNamedBufferParameteri64v(trial.name(), name, to);
}

constexpr auto kBufferReadStates = std::to_array<State>({
    command("texel_range", "GL4.3|ES3.2", fetch_texels<attach_range>),
    command("texels_by_name", "GL4.5", fetch_texels<attach_whole_by_name>),
    command("texel_range_by_name", "GL4.5", fetch_texels<attach_range_by_name>),
    command("uniforms_by_list", "GL4.4", read_uniforms_by_list<false>),
    command("uniform_range_by_list", "GL4.4", read_uniforms_by_list<true>),
    command("get_by_name", "GL4.5", get_by_name),
    command("describe", kNeedsStorage, describe<ask_bound>),
    command("describe_by_name", "GL4.5", describe<ask_by_name>),
});

void read_buffer(Trial& trial) {
  trial.bind_buffer(kTarget, trial.name());
  trial.issue([](Trial& it) { it.result = contents_of(*it.buffer, size_of(it)); });
}

const void* bytes_of(const Trial& trial) {
  return trial.data.texels.data();
}

template <void (*Store)(Trial&, GLuint)>
void store_query(Trial& trial) {
  const Canvas canvas(trial, "NUMBER");
  const GLuint query = trial.keep<gl::QueryName>().name();
  glBeginQuery(GL_PRIMITIVES_GENERATED, query);
  draw_points(77);
  glEndQuery(GL_PRIMITIVES_GENERATED);
  Store(trial, query);
}

void store_bound(Trial& trial, GLuint query) {
  trial.bind_buffer(GL_QUERY_BUFFER, trial.name());
  glGetQueryObjectiv(query, GL_QUERY_RESULT, static_cast<GLint*>(gl::as_pointer(4)));
  glGetQueryObjecti64v(query, GL_QUERY_RESULT, static_cast<GLint64*>(gl::as_pointer(16)));
  glGetQueryObjectui64v(query, GL_QUERY_RESULT, static_cast<GLuint64*>(gl::as_pointer(32)));
}

void store_by_name(Trial& trial, GLuint query) {
  glGetQueryBufferObjectiv(query, trial.name(), GL_QUERY_RESULT, 4);
  glGetQueryBufferObjectuiv(query, trial.name(), GL_QUERY_RESULT, 12);
  glGetQueryBufferObjecti64v(query, trial.name(), GL_QUERY_RESULT, 24);
  glGetQueryBufferObjectui64v(query, trial.name(), GL_QUERY_RESULT, 40);
}

// Captures some points, and then draws as many as that.
template <bool Range, void (*Redraw)(GLuint)>
void capture_by_name(Trial& trial) {
  glBindBuffer(kTarget, 0);
  Canvas canvas(trial, "NUMBER");
  const GLuint feedback = trial.keep<FeedbackName>().name();
  glBindTransformFeedback(GL_TRANSFORM_FEEDBACK, feedback);
  Range ? glTransformFeedbackBufferRange(feedback, 0, trial.name(), kStart, kLength)
        : glTransformFeedbackBufferBase(feedback, 0, trial.name());
  {
    const gl::Enabled unseen(GL_RASTERIZER_DISCARD);
    glBeginTransformFeedback(GL_POINTS);
    draw_points(Range ? 100 : 50);  // more than the range holds
    glEndTransformFeedback();
  }
  Redraw(feedback);
  canvas.collect();
  trial.came_to_nothing = false;  // the buffer shows the capture, whatever is drawn
}

void redraw(GLuint feedback) {
  glDrawTransformFeedback(GL_POINTS, feedback);
}

void redraw_instanced(GLuint feedback) {
  glDrawTransformFeedbackInstanced(GL_POINTS, feedback, 2);
}

constexpr auto kBufferWriteStates = std::to_array<State>({
    command("clear_whole", "GL4.3",
            [](Trial& it) {
              glClearBufferData(kTarget, GL_RGBA32UI, GL_RGBA_INTEGER, GL_UNSIGNED_INT,
                                bytes_of(it));
            }),
    command("clear_whole_by_name", "GL4.5",
            [](Trial& it) {
              glClearNamedBufferData(it.name(), GL_RG8, GL_RG, GL_UNSIGNED_BYTE, bytes_of(it));
            }),
    command("clear_odd_bytes", "GL4.3",
            [](Trial& it) {
              glClearBufferSubData(kTarget, GL_R8, 3, 1001, GL_RED, GL_UNSIGNED_BYTE, bytes_of(it));
            }),
    command("clear_triples", "GL4.3",
            [](Trial& it) {
              glClearBufferSubData(kTarget, GL_RGB32UI, 24, 1200, GL_RGB_INTEGER, GL_UNSIGNED_INT,
                                   bytes_of(it));
            }),
    command("clear_to_zero", "GL4.3",
            [](Trial&) {
              glClearBufferSubData(kTarget, GL_R16, 6, 1000, GL_RED, GL_UNSIGNED_SHORT, nullptr);
            }),
    command("query_results", "GL4.4", store_query<store_bound>),
    command("query_results_by_name", "GL4.5", store_query<store_by_name>),
    command("capture_by_name", "GL4.5", capture_by_name<false, redraw>),
    command("capture_range_by_name", "GL4.5", capture_by_name<true, redraw_instanced>),
    mistake("new_data", kNeedsStorage,
            [](Trial& it) { glBufferData(kTarget, size_of(it), nullptr, GL_STREAM_DRAW); }),
    mistake("new_data_by_name", "GL4.5",
            [](Trial& it) { glNamedBufferData(it.name(), 16, bytes_of(it), GL_STATIC_DRAW); }),
    mistake("new_storage", kNeedsStorage,
            [](Trial& it) { glBufferStorage(kTarget, 16, bytes_of(it), 0); }),
    mistake("new_storage_by_name", "GL4.5",
            [](Trial& it) { glNamedBufferStorage(it.name(), 16, bytes_of(it), 0); }),
    mistake("map_whole", "GL4.4", [](Trial&) { glMapBuffer(kTarget, GL_WRITE_ONLY); }),
    mistake("map_whole_by_name", "GL4.5",
            [](Trial& it) { glMapNamedBuffer(it.name(), GL_READ_ONLY); }),
    mistake("unmap", "core", [](Trial&) { glUnmapBuffer(kTarget); }),
    mistake("flush_unmapped", "core", [](Trial&) { glFlushMappedBufferRange(kTarget, 0, 0); }),
    mistake("copy_beyond", "core",
            [](Trial& it) { glCopyBufferSubData(kTarget, kTarget, 0, size_of(it) - 8, 16); }),
    mistake("copy_overlapping", "core",
            [](Trial&) { glCopyBufferSubData(kTarget, kTarget, 0, 8, 16); }),
    mistake("clear_beyond", "GL4.3",
            [](Trial& it) {
              glClearBufferSubData(kTarget, GL_R8, size_of(it) - 8, 16, GL_RED, GL_UNSIGNED_BYTE,
                                   nullptr);
            }),
});

void write_buffer(Trial& trial) {
  trial.bind_buffer(kTarget, trial.name());
  trial.issue([](Trial&) { glCopyBufferSubData(kTarget, kTarget, 1, kLength + 2, kLength); });
}

}  // namespace

constexpr Family kBufferReads{kBufferReadStates, read_buffer};
constexpr Family kBufferWrites{kBufferWriteStates, write_buffer};

}  // namespace interop::twins
