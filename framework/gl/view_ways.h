// Ways through a view of a 2D texture or array. With `Cast`, the view has the integer format of the
// same size.
#pragma once

#include "format/own_formats.h"
#include "gl/readers.h"
#include "gl/writers.h"

namespace interop::gl {

template <bool Cast>
Texture view_of(Texture& texture, unsigned level, unsigned first_layer, unsigned layers) {
  const Format& own = *texture.spec().format;
  return make_view(texture, Cast ? raw_format(own.bytes) : own, level, first_layer, layers);
}

template <bool Cast, void (*Write)(Texture&, const Patch&) = upload>
void write_through_view(Texture& texture, const Patch& patch) {
  Texture view =
      view_of<Cast>(texture, patch.part.level, patch.offset.z, patch.texels.extent().depth);
  Write(view, {patch.texels.reinterpreted(view.spec().format->layout()),
               {},
               {patch.offset.x, patch.offset.y}});
}

template <bool Cast>
Texels read_through_view(Texture& texture, Part part) {
  Texture view = view_of<Cast>(texture, part.level, 0, texture.spec().extent.depth);
  const Texels fetched = fetch(view, {});
  return Cast ? fetched.converted(view.spec().format->layout())
                    .reinterpreted(texture.spec().format->layout())
              : fetched;
}

}  // namespace interop::gl
