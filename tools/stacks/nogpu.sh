# shellcheck shell=bash
# Mesa's hardware drivers in the Debian 13 root, over its drm-shim and our stand-in. See docs/no-gpu.md.
# shellcheck disable=SC2154 # next.sh sets root and cache

# Sets shim to its path inside the root.
prepare_intel_shim() {
  # Another recipe, or another root, makes another shim.
  local name
  name=intel-shim-$(cat tools/stacks/make-root tools/stacks/make-intel-shim | sha256sum | cut -c 1-12).so
  shim=/root/$name
  [[ ! -e $cache/home/$name ]] || return 0
  echo "tools/stack: building Intel's drm-shim from Debian's source of Mesa" >&2
  in_root command flock /root/intel-shim.lock tools/stacks/make-intel-shim "$shim" >"$cache/make-intel-shim.log" 2>&1 </dev/null || {
    tail -n 20 "$cache/make-intel-shim.log" >&2
    fail "could not build Intel's shim; $cache/make-intel-shim.log has the whole output"
  }
}

# Sets shim to its path inside the root.
find_packaged_shim() {
  shim=$(compgen -G "$root/usr/lib/*/lib$1_noop_drm_shim.so") || fail "$root has no drm-shim for $1"
  shim=${shim#"$root"}
}

# Takes the vendor and the command.
without_gpu() {
  local shim icd variable default examples opencl=OCL_ICD_VENDORS=/nonexistent
  case $1 in
    amd)
      icd=radeon variable=AMDGPU_GPU_ID default=navi21 examples="navi21, navi31, gfx1201 or renoir"
      opencl=RUSTICL_ENABLE=radeonsi
      find_packaged_shim amdgpu
      ;;
    adreno)
      icd=freedreno variable=FD_GPU_ID default=740 examples="630, 660, 740 or 750"
      find_packaged_shim freedreno
      ;;
    intel)
      icd=intel variable=INTEL_STUB_GPU_PLATFORM default=tgl examples="skl, icl, tgl or adl"
      prepare_intel_shim
      ;;
  esac
  choose_default "$variable=$default"
  local chip=${!variable} other
  choose_drivers {VK_ICD_FILENAMES,VK_DRIVER_FILES}"=/usr/share/vulkan/icd.d/${icd}_icd.json" "$opencl" \
    __EGL_VENDOR_LIBRARY_FILENAMES=/usr/share/glvnd/egl_vendor.d/50_mesa.json
  # The rest would choose another OpenCL driver or another chip.
  for other in RUSTICL_ENABLE OCL_ICD_{VENDORS,FILENAMES} AMDGPU_GPU_ID FD_GPU_ID INTEL_STUB_GPU_{PLATFORM,DEVICE_ID,JSON}; do
    [[ $other == "$variable" || $other == "${opencl%%=*}" ]] || drop "$other"
  done

  # A shim aborts in the first call that it sees if it does not know the chip.
  # shellcheck disable=SC2016 # the inner shell expands it
  in_root command sh -c 'ulimit -c 0; LD_PRELOAD=$0 cat /dev/null; exit $?' "$shim" 2>/dev/null ||
    fail "Mesa's drm-shim knows no chip '$chip'; set $variable to one such as $examples"
  in_root command tools/stacks/build-stand-in || exit 2

  # Through a link, since LD_PRELOAD cannot hold a space or a colon, and the checkout's path may.
  local stand_in
  stand_in=stand-in-$(sha256sum <<<"$PWD" | cut -c 1-12).so
  ln -sfn "$PWD/build-next/nogpu/libinterop-nogpu.so" "$cache/home/$stand_in"
  local preload="LD_PRELOAD=/root/$stand_in $shim"
  announce "$preload"
  in_root exec env "$preload" "${@:2}"
}
