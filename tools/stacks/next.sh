# shellcheck shell=bash
# A Debian 13 root with Mesa from backports, made on first use and kept outside the checkout.

cache=${INTEROP_CACHE:-${XDG_CACHE_HOME:-${HOME:-/root}/.cache}/interop-suite}
# Another recipe makes another root.
root=$cache/root-$(sha256sum <tools/stacks/make-root | cut -c 1-12)

prepare_root() {
  ((EUID == 0)) || fail "the next and vm stacks need root, for their mounts"
  if [[ ! -d $root ]]; then
    command -v debootstrap >/dev/null || fail "debootstrap is missing; tools/check --install-deps stacks installs it"
    mkdir -p "$cache"
    echo "tools/stack: making $root; this takes a few minutes" >&2
    flock "$cache/lock" unshare --mount --pid --fork --kill-child tools/stacks/make-root "$root" >"$cache/make-root.log" 2>&1 </dev/null || {
      tail -n 20 "$cache/make-root.log" >&2
      fail "could not make the root; $cache/make-root.log has the whole output"
    }
  fi
  mkdir -p "$root$PWD" "$cache/home"
  # The one library that a program built outside needs and the root lacks.
  local library
  for library in /usr/lib/*/libfmt.so.*; do
    [[ ! -e $library || -e $root$library ]] || cp -L "$library" "$root$library"
  done
}

# What differs inside the root, as arguments for env.
root_environment=(PATH=/usr/sbin:/usr/bin HOME=/root XDG_CACHE_HOME=/root/.cache TMPDIR=/tmp XDG_RUNTIME_DIR=/tmp
  LC_ALL=C.UTF-8 INTEROP_BUILD_DIR=build-next)

# Before a command runs in the root.
select_root() {
  refuse_other_libraries
  prepare_root
  claim "${root_environment[@]}"
}

# The first word is "exec" or "command". The mounts end with their private namespace.
in_root() {
  # shellcheck disable=SC2016 # the inner shell expands these
  "$1" unshare --mount --propagation private sh -ec '
    root=$1 home=$2
    shift 2
    for shared in /dev /proc /sys /tmp; do mount --rbind "$shared" "$root$shared"; done
    mount --bind "$home" "$root/root"
    mount --bind "$PWD" "$root$PWD"
    exec chroot "$root" /usr/bin/env --chdir="$PWD" "$@"' sh "$root" "$cache/home" "${root_environment[@]}" "${@:2}"
}
