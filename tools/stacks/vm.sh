# shellcheck shell=bash
# The Debian 13 root under QEMU, whose kernel has /dev/udmabuf. The guest has no network.
# shellcheck disable=SC2154 # next.sh sets root, cache and root_environment, and variables.sh driver_variables

# Builtins only, and deaf: timeout(1) signals us and then our whole group, which must not cut this short.
stop_guest() {
  trap '' INT TERM
  [[ -z $guest ]] || kill "$guest" 2>/dev/null || true
  guest=
}

# Some hosts have a /dev/kvm without the processor's support, which cannot boot an ordinary kernel.
has_kvm() {
  [[ -w /dev/kvm && -z ${INTEROP_VM_NO_KVM:-} ]] && grep -qwE 'vmx|svm' /proc/cpuinfo
}

in_vm() {
  command -v qemu-system-x86_64 >/dev/null || fail "QEMU is missing; tools/check --install-deps stacks installs it"
  local limit=${INTEROP_VM_TIMEOUT:-3600} status=0 passed=()
  # One core and no AVX2, against two faults of QEMU: docs/stacks.md.
  local processor=(-accel tcg -cpu 'max,-avx2' -smp 1)
  ! has_kvm || processor=(-accel kvm -cpu max -smp "$(nproc)")
  # With one core llvmpipe would finish each draw before it returns, and no fence could come early.
  choose_default LP_NUM_THREADS=2
  # Compiling in an emulated processor would take an hour.
  if [[ $* == *run_tests.py* && -z ${INTEROP_TESTS_BINARY:-} ]]; then
    in_root command ./run_tests.py --list >/dev/null
    choose "INTEROP_TESTS_BINARY=$PWD/build-next/interop-tests"
  fi
  if [[ $* == *tools/benchmark*@(composite|cube)* && -z ${INTEROP_MEASURE_BINARY:-} ]]; then
    INTEROP_MEASURE_BINARY=$(in_root command python3 -m tools.benchmarks.in_process)
    export INTEROP_MEASURE_BINARY
    claim "INTEROP_MEASURE_BINARY=$INTEROP_MEASURE_BINARY"
  fi
  # These cannot reach the guest. The stack there replaces the other variables that choose a driver, and says so.
  drop OCL_ICD_{VENDORS,FILENAMES} LD_PRELOAD
  local reaching='(CI|INTEROP|MESA|LP|LVP|ZINK|GALLIUM|EGL|VK|RUSTICL|NO_COLOR)(_[A-Z0-9_]*)?'
  reaching+=$(printf '|%s' "${driver_variables[@]}")

  exchange=$(mktemp -d)
  guest=
  trap 'stop_guest; wait; rm -rf "$exchange"' EXIT
  trap 'stop_guest; exit 130' INT
  trap 'stop_guest; exit 143' TERM
  mapfile -d '' passed < <(env -0 | grep -zE "^($reaching)=")
  printf '%s' "$PWD" >"$exchange/checkout"
  printf '%q ' env "${passed[@]}" "${root_environment[@]}" "$@" >"$exchange/command"
  touch "$exchange/stdout" "$exchange/stderr"
  cmp -s tools/stacks/guest-init "$root/guest-init" || flock "$cache/lock" install tools/stacks/guest-init "$root/guest-init"

  local share=security_model=none,multidevs=remap
  timeout --kill-after=10 "$limit" qemu-system-x86_64 "${processor[@]}" -m 4G \
    -nodefaults -nic none -display none -no-reboot -serial "file:$exchange/console" \
    -kernel "$root/vmlinuz" -initrd "$root/initrd.img" \
    -append 'root=root rootfstype=9p rootflags=trans=virtio,cache=loose,msize=512000 ro init=/guest-init console=ttyS0 quiet panic=-1 mitigations=off' \
    -virtfs "local,mount_tag=root,path=${root//,/,,},readonly=on,$share" \
    -virtfs "local,mount_tag=home,path=${cache//,/,,}/home,$share" \
    -virtfs "local,mount_tag=checkout,path=${PWD//,/,,},$share" \
    -virtfs "local,mount_tag=exchange,path=$exchange,$share" </dev/null 2>"$exchange/qemu" &
  guest=$!
  tail -n +1 -f -s 0.2 --pid="$guest" "$exchange/stdout" &
  tail -n +1 -f -s 0.2 --pid="$guest" "$exchange/stderr" >&2 &
  wait "$guest" || status=$?
  guest=
  wait

  [[ ! -s $exchange/status ]] || exit "$(<"$exchange/status")"
  tail -n 60 "$exchange/qemu" "$exchange/console" >&2 || true
  ((status != 124 && status != 137)) || fail "the guest was stopped after $limit s; INTEROP_VM_TIMEOUT sets the limit"
  fail "the guest ended before the command did"
}
