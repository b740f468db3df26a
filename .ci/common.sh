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

# Sets $zig to a folder with that compiler, and with the C headers and stubs of other systems.
install_zig() {
  "$tools/pip" install --no-compile ziglang==0.17.1
  zig=$("$tools/python" -c 'import ziglang; print(ziglang.__path__[0])')
}

# Reads the names that a library exports, one a line.
check_exports() {
  sort | diff <(grep -oP 'phasefit_\w+(?=\()' cpp/include/phasefit/phasefit.h | sort -u) -
}

# A pipeline whose works the compiler copies in memory gives the right bits in ten times as long.
check_works_are_not_copied() {
  objdump -d "$1" | awk '
    /^[0-9a-f]+ </ { inside = /fit_(ordinary|careful)_blocks/; pipelines += inside }
    inside && /rep movs|memcpy/ { copies++ }
    END { print pipelines + 0, "pipelines,", copies + 0, "copies"; exit !pipelines || copies }'
}

# Of this x86-64 machine, as Linux sees it.
fastest_instruction_set() {
  if grep -qw avx512bw /proc/cpuinfo; then echo avx512
  elif grep -qw avx2 /proc/cpuinfo; then echo avx2
  else echo sse2
  fi
}
