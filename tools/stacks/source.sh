# shellcheck shell=bash
# Mesa from Debian's source, with assertions, built on first use and run from its build tree.
# shellcheck disable=SC2154 # next.sh sets cache

mesa_version=25.0.7
mesa=$cache/mesa-$mesa_version

prepare_mesa() {
  # Another recipe configures the same tree again.
  local finished
  finished=$mesa/finished-$(sha256sum <tools/stacks/make-mesa | cut -c 1-12)
  [[ ! -e $finished ]] || return 0
  mkdir -p "$cache"
  echo "tools/stack: building Mesa $mesa_version in $mesa; this takes about 15 minutes of one core" >&2
  # The log is opened under the lock, so that a second caller leaves the first one's alone.
  {
    flock 9
    [[ -e $finished ]] || tools/stacks/make-mesa "$mesa" "$mesa_version" "$finished" >"$cache/make-mesa.log" 2>&1 </dev/null || {
      tail -n 20 "$cache/make-mesa.log" >&2
      fail "could not build Mesa; $cache/make-mesa.log has the whole output, and tools/check --install-deps long installs what it needs"
    }
  } 9>"$cache/mesa-lock"
}

# Takes llvmpipe or zink. The libraries are those that meson devenv would choose.
select_source() {
  local built=$mesa/build/src icd
  choose_libraries "$built/gallium/targets/dri:$built/egl:$built/gallium/targets/lavapipe"
  prepare_mesa
  # Without its own library, libglvnd would find the machine's by the same name.
  if ! icd=$(compgen -G "$built/gallium/targets/lavapipe/lvp_devenv_icd.*.json") || [[ ! -e $built/egl/libEGL_mesa.so.0 ]]; then
    fail "the build in $mesa has lost its drivers; run ninja in its build/, or delete the folder"
  fi
  choose_software "$1" "$icd" "$built/egl/50_mesa.json"
}
