// GL, GLES and EGL through libepoxy, without any window system.
#pragma once

#define EGL_NO_X11
#include <epoxy/egl.h>
#include <epoxy/gl.h>
