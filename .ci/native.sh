# The C++ tests under the sanitizers, and the kernels on other processors.
source .ci/common.sh
install_packages qemu-user g++-aarch64-linux-gnu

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

for test in kernels_test law_kernels_test; do
  if [ "$(uname -m)" = x86_64 ]; then
    build x86 $test
    "$scratch/x86/tests/cpp/$test"
    qemu-x86_64 -cpu Nehalem "$scratch/x86/tests/cpp/$test" sse2
    qemu-x86_64 -cpu Haswell,check=off "$scratch/x86/tests/cpp/$test" avx2
  fi

  build arm $test -DCMAKE_SYSTEM_NAME=Linux -DCMAKE_SYSTEM_PROCESSOR=aarch64 \
    -DCMAKE_CXX_COMPILER=aarch64-linux-gnu-g++ -DCMAKE_EXE_LINKER_FLAGS=-static
  qemu-aarch64 "$scratch/arm/tests/cpp/$test" neon
done
[ "$(uname -m)" != x86_64 ] || check_works_are_not_copied "$scratch/x86/tests/cpp/kernels_test"
