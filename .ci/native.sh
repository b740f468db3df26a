# The C++ tests under the sanitizers, and the kernels on other processors.
if ! hash qemu-aarch64 aarch64-linux-gnu-g++ 2>/dev/null; then
  as_root=$([ "$(id -u)" = 0 ] || echo sudo)
  $as_root apt-get update -qq
  $as_root env DEBIAN_FRONTEND=noninteractive \
    apt-get install -y -qq qemu-user g++-aarch64-linux-gnu >/dev/null
fi
export PATH=$tools:$PATH

# build NAME TARGET [CMAKE_OPTION...]
build() {
  cmake -S . -B "$scratch/$1" -G Ninja --log-level=WARNING -DPHASEFIT_TESTS=ON \
    -DPHASEFIT_WERROR=ON -DPython_EXECUTABLE="$tools/python" "${@:3}"
  cmake --build "$scratch/$1" --target "$2" --parallel "$(nproc)" -- --quiet
}

# sanitized NAME TARGET SANITIZERS
sanitized() {
  build "$1" "$2" -DCMAKE_BUILD_TYPE=Debug -DCMAKE_CXX_FLAGS_DEBUG=-g1 \
    -DCMAKE_CXX_FLAGS="-fsanitize=$3 -fno-sanitize-recover=all"
}

sanitized address all address,undefined,float-cast-overflow
ctest --test-dir "$scratch/address" --output-on-failure --parallel "$(nproc)"

# ThreadSanitizer cannot start under the address randomisation of recent kernels.
sanitized thread threads_test thread
setarch -R "$scratch/thread/tests/cpp/threads_test" 4

if [ "$(uname -m)" = x86_64 ]; then
  build x86 kernels_test
  "$scratch/x86/tests/cpp/kernels_test"
  qemu-x86_64 -cpu Nehalem "$scratch/x86/tests/cpp/kernels_test" sse2
  qemu-x86_64 -cpu Haswell,check=off "$scratch/x86/tests/cpp/kernels_test" avx2
fi

build arm kernels_test -DCMAKE_SYSTEM_NAME=Linux -DCMAKE_SYSTEM_PROCESSOR=aarch64 \
  -DCMAKE_CXX_COMPILER=aarch64-linux-gnu-g++ -DCMAKE_EXE_LINKER_FLAGS=-static
qemu-aarch64 "$scratch/arm/tests/cpp/kernels_test" neon
