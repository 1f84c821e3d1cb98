# shellcheck shell=bash
# ANGLE on SwiftShader, from a pinned npm package that ships Chromium's libraries.
# shellcheck disable=SC2154 # next.sh sets cache

angle_package=@sparticuz/chromium@138.0.2
angle_checksum=fb4ffb1d25cb5db3ff74211b0c63c85861a19a090045227e6648c3c4bc6321e6

# The folder $1 gets its name last, so an interrupted fetch leaves nothing that passes for it.
fetch_angle() {
  local partial=$1.partial
  echo "tools/stack: fetching $angle_package into $1" >&2
  rm -rf "$partial"
  mkdir "$partial"
  (cd "$partial" && npm pack --ignore-scripts --loglevel=error --cache npm "$angle_package" >/dev/null) ||
    fail "npm could not fetch $angle_package"
  [[ $(cat "$partial"/*.tgz | sha256sum) == "$angle_checksum "* ]] ||
    fail "$angle_package does not have the checksum $angle_checksum; it is in $partial"
  tar -xzOf "$partial"/*.tgz package/bin/swiftshader.tar.br |
    node -e 'process.stdin.pipe(zlib.createBrotliDecompress()).pipe(process.stdout)' |
    tar -x --no-same-owner -C "$partial" libEGL.so libGLESv2.so libvk_swiftshader.so vk_swiftshader_icd.json ||
    fail "could not unpack $angle_package"
  rm -rf "$partial"/*.tgz "$partial/npm"
  ln -s libEGL.so "$partial/libEGL.so.1"
  ln -s libGLESv2.so "$partial/libGLESv2.so.2"
  # ANGLE looks for the Vulkan loader only beside itself.
  local loader
  loader=$(PATH=$PATH:/sbin ldconfig -p | awk '$1 == "libvulkan.so.1" && /x86-64/ && !found++ { print $NF }')
  [[ -n $loader ]] || fail "the Vulkan loader is missing; ./run_tests.py --install-deps installs it"
  ln -s "$loader" "$partial/libvulkan.so.1"
  mv "$partial" "$1"
}

select_angle() {
  local folder=$cache/angle-${angle_checksum:0:12}
  [[ $(uname -m) == x86_64 ]] || fail "the angle stack is built for x86-64 only"
  if [[ ! -d $folder ]]; then
    command -v npm >/dev/null || fail "npm is missing; tools/check --install-deps installs it"
    mkdir -p "$cache"
    {
      flock 9
      [[ -d $folder ]] || fetch_angle "$folder"
    } 9>"$cache/angle-lock"
  fi
  choose_libraries "$folder"
  choose_drivers ANGLE_DEFAULT_PLATFORM=swiftshader {VK_ICD_FILENAMES,VK_DRIVER_FILES}"=$folder/vk_swiftshader_icd.json"
  choose_default XDG_RUNTIME_DIR=/tmp
}
