# For the steps that build the C++ on its own.
export PATH=$tools:$PATH

install_packages() {
  dpkg -s "$@" >/dev/null 2>&1 && return
  local as_root=$([ "$(id -u)" = 0 ] || echo sudo)
  $as_root apt-get update -qq
  $as_root env DEBIAN_FRONTEND=noninteractive apt-get install -y -qq --no-install-recommends "$@" >/dev/null
}

# build NAME TARGET [CMAKE_OPTION...]
build() {
  cmake -S . -B "$scratch/$1" -G Ninja --log-level=WARNING -DPHASEFIT_TESTS=ON \
    -DPHASEFIT_WERROR=ON -DPython_EXECUTABLE="$tools/python" "${@:3}"
  cmake --build "$scratch/$1" --target "$2" --parallel "$(nproc)" -- --quiet
}
