# shellcheck shell=bash
# Sets a stack's variables, and tells the user which of theirs that replaces. See docs/stacks.md.
# shellcheck disable=SC2154 # tools/stack sets stack

# What would lead the Vulkan loader, libglvnd or Mesa to another driver or device.
driver_variables=(VK_DRIVER_FILES VK_ICD_FILENAMES VK_ADD_DRIVER_FILES VK_LOADER_DRIVERS_SELECT VK_LOADER_DRIVERS_DISABLE
  __EGL_VENDOR_LIBRARY_FILENAMES __EGL_VENDOR_LIBRARY_DIRS LIBGL_DRIVERS_PATH LIBGL_ALWAYS_SOFTWARE GBM_BACKENDS_PATH
  GALLIUM_DRIVER MESA_LOADER_DRIVER_OVERRIDE MESA_VK_DEVICE_SELECT DRI_PRIME)
# By name, the digests of the values that this stack has set.
declare -A stack_set=()

digest() {
  local sum
  sum=$(printf '%s' "$1" | sha256sum)
  echo "${sum:0:12}"
}

# Lists NAME=VALUE words in INTEROP_STACK_SET.
claim() {
  local word name
  for word; do stack_set[${word%%=*}]=$(digest "${word#*=}"); done
  export INTEROP_STACK_SET=
  for name in "${!stack_set[@]}"; do INTEROP_STACK_SET+=${INTEROP_STACK_SET:+ }$name=${stack_set[$name]}; done
}

# Whether the variable $1 holds a choice of the user's.
is_users() {
  [[ -n ${!1:-} && $(digest "${!1}") != "${stack_set[$1]:-}" ]]
}

# For NAME=VALUE words that only the command itself may see.
announce() {
  local word name
  for word; do
    name=${word%%=*}
    if [[ ${!name:-} != "${word#*=}" ]] && is_users "$name"; then
      echo "tools/stack: $INTEROP_STACK replaces your $name=${!name} with ${word#*=}" >&2
    fi
  done
  claim "$@"
}

# Exports NAME=VALUE words.
choose() {
  announce "$@"
  export "${@?}"
}

# Exports NAME=VALUE, unless the user has given a value.
choose_default() {
  is_users "${1%%=*}" || choose "$1"
}

# Unsets the named variables.
drop() {
  local name
  for name; do
    ! is_users "$name" || echo "tools/stack: $INTEROP_STACK unsets your $name=${!name}" >&2
    unset "$name"
  done
}

# Exports NAME=VALUE words, and leaves nothing else that chooses a driver of Vulkan or GL.
choose_drivers() {
  local name
  choose "$@"
  for name in "${driver_variables[@]}"; do
    [[ -n ${stack_set[$name]:-} ]] || drop "$name"
  done
}

# Stops if LD_LIBRARY_PATH leads to a GL driver that is neither the machine's nor in the folders $1, a list with colons.
# GL would come from there, and Vulkan from the stack.
refuse_other_libraries() {
  local folders folder library
  IFS=: read -ra folders <<<"${LD_LIBRARY_PATH:-}"
  for folder in "${folders[@]}"; do
    [[ -d $folder && :${1:-}: != *":$folder:"* ]] || continue
    [[ ! $(realpath "$folder") =~ ^(/usr)?/lib(64|/[^/]*-linux-[^/]*)?$ ]] || continue
    for library in "$folder"/{libEGL_mesa.so.0,libEGL.so.1,libgallium*.so}; do
      [[ ! -e $library ]] || fail "your LD_LIBRARY_PATH leads to $library, which $INTEROP_STACK would mix with its own drivers." \
        "To test that build, leave out tools/stack; to test the stack, take the folder off the path."
    done
  done
}

# Puts the folders $1, a list with colons, before the user's.
choose_libraries() {
  refuse_other_libraries "$1"
  if [[ -z ${LD_LIBRARY_PATH:-} ]]; then
    choose "LD_LIBRARY_PATH=$1"
  else
    # The stack alone would not give this value again, so only its own part is listed.
    export LD_LIBRARY_PATH=$1:$LD_LIBRARY_PATH
    choose "INTEROP_STACK_LIBRARIES=$1"
  fi
}

# Takes back the drivers that an enclosing stack chose, so that they neither mix with ours nor pass for the user's.
leave_outer_stack() {
  local words word name
  read -ra words <<<"${INTEROP_STACK_SET:-}"
  for word in "${words[@]}"; do
    name=${word%%=*}
    [[ $name =~ ^[A-Za-z_][A-Za-z0-9_]*$ && $(digest "${!name:-}") == "${word#*=}" ]] || continue
    case $name in
      INTEROP_STACK_LIBRARIES)
        [[ -z ${LD_LIBRARY_PATH:-} ]] || LD_LIBRARY_PATH=${LD_LIBRARY_PATH#"${!name}:"}
        unset "$name"
        ;;
      VK_* | __EGL_* | LIBGL_* | GALLIUM_* | MESA_* | ANGLE_* | RUSTICL_* | OCL_* | OPENCL_* | LD_* | *_GPU_*) unset "$name" ;;
      # A next or vm stack ends by starting this one, and the two count as one.
      *) [[ ${INTEROP_STACK:-} != @(next|vm)-"$stack" ]] || stack_set[$name]=${word#*=} ;;
    esac
  done
}
