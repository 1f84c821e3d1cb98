# shellcheck shell=bash
# The stacks that need only environment variables.

# Only Mesa's software drivers, even on a machine with a GPU.
select_software() {
  local icd
  icd=$(compgen -G '/usr/share/vulkan/icd.d/lvp_icd*.json' | grep -v i686 | head -n 1) ||
    fail "lavapipe is missing; ./run_tests.py --install-deps installs it"
  export VK_ICD_FILENAMES=$icd VK_DRIVER_FILES=$icd
  export __EGL_VENDOR_LIBRARY_FILENAMES=/usr/share/glvnd/egl_vendor.d/50_mesa.json
  export LIBGL_ALWAYS_SOFTWARE=1 GALLIUM_DRIVER=$1 RUSTICL_ENABLE=llvmpipe
  # Without this, Mesa's device selection complains on every start.
  export XDG_RUNTIME_DIR=${XDG_RUNTIME_DIR:-/tmp}
  if [[ $1 == zink ]]; then
    export MESA_LOADER_DRIVER_OVERRIDE=zink
  else
    unset MESA_LOADER_DRIVER_OVERRIDE
  fi
}

# Takes the command that is about to run.
select_emulated() {
  local built=$PWD/${INTEROP_BUILD_DIR:-build}/selftest/emulated
  tools/build-emulated
  select_software llvmpipe
  # This stack tests the suite, so it keeps clear of a race among llvmpipe's threads (docs/driver-faults.md).
  export LP_NUM_THREADS=${LP_NUM_THREADS:-0}
  export __EGL_VENDOR_LIBRARY_FILENAMES=$built/egl_vendor.json
  export OCL_ICD_VENDORS=/etc/OpenCL/vendors/pocl.icd OPENCL_LAYERS=$built/libinterop-emulated.so
  export VK_INSTANCE_LAYERS=VK_LAYER_INTEROP_emulated
  # Validation must lie above our layer. The loader puts the application's own layers last, and
  # orders those of the environment by their list or, in some versions, by their folders.
  export VK_LAYER_PATH=/usr/share/vulkan/explicit_layer.d:$built/layers
  if [[ " $* " == *" --validate "* || " $* " == *" --resume "* ]]; then
    VK_INSTANCE_LAYERS=VK_LAYER_KHRONOS_validation:$VK_INSTANCE_LAYERS
  fi
}
