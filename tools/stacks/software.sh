# shellcheck shell=bash
# The stacks that need only environment variables.

# Only Mesa's software drivers, even on a machine with a GPU. Takes llvmpipe or zink, and the manifests of lavapipe and EGL.
choose_software() {
  local override=()
  [[ $1 != zink ]] || override=(MESA_LOADER_DRIVER_OVERRIDE=zink)
  choose_drivers "VK_ICD_FILENAMES=$2" "VK_DRIVER_FILES=$2" "__EGL_VENDOR_LIBRARY_FILENAMES=$3" \
    LIBGL_ALWAYS_SOFTWARE=1 "GALLIUM_DRIVER=$1" "${override[@]}"
  # Without this, Mesa's device selection complains on every start.
  choose_default XDG_RUNTIME_DIR=/tmp
}

# The machine's own Mesa. Takes llvmpipe or zink, and perhaps another manifest for EGL.
select_software() {
  local icd
  refuse_other_libraries
  icd=$(compgen -G '/usr/share/vulkan/icd.d/lvp_icd*.json' | grep -v i686 | head -n 1) ||
    fail "lavapipe is missing; ./run_tests.py --install-deps installs it"
  choose_software "$1" "$icd" "${2:-/usr/share/glvnd/egl_vendor.d/50_mesa.json}"
  choose RUSTICL_ENABLE=llvmpipe
}

# Takes the command that is about to run.
select_emulated() {
  local built=$PWD/${INTEROP_BUILD_DIR:-build}/selftest/emulated layers=VK_LAYER_INTEROP_emulated
  tools/build-emulated
  select_software llvmpipe "$built/egl_vendor.json"
  # This stack tests the suite, so it keeps clear of a race among llvmpipe's threads (docs/driver-faults.md).
  choose_default LP_NUM_THREADS=0
  choose OCL_ICD_VENDORS=/etc/OpenCL/vendors/pocl.icd "OPENCL_LAYERS=$built/libinterop-emulated.so"
  drop OCL_ICD_FILENAMES
  # Validation must lie above our layer. The loader puts the application's own layers last, and
  # orders those of the environment by their list or, in some versions, by their folders.
  if [[ " $* " == *" --validate "* || " $* " == *" --resume "* ]]; then
    layers=VK_LAYER_KHRONOS_validation:$layers
  fi
  choose "VK_INSTANCE_LAYERS=$layers" "VK_LAYER_PATH=/usr/share/vulkan/explicit_layer.d:$built/layers"
}
