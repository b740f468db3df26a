# The C++ tests and pytest, on an optimised build by Clang with libc++.
source .ci/common.sh
install_packages clang-19 libc++-19-dev libc++abi-19-dev qemu-user

# The macro exposes a missing #include, which another standard library might not forgive.
export CC=clang-19 CXX=clang++-19 CXXFLAGS="-stdlib=libc++ -D_LIBCPP_REMOVE_TRANSITIVE_INCLUDES"
python3 -m venv "$scratch/clang-venv"
"$scratch/clang-venv/bin/pip" install --no-compile ".[test]" -Cbuild-dir="$scratch/clang" \
  -Ccmake.define.PHASEFIT_TESTS=ON -Ccmake.define.PHASEFIT_WERROR=ON
ctest --test-dir "$scratch/clang" --output-on-failure --parallel "$(nproc)"

# Clang inlines less than GCC under `flatten`, so AVX code could reach a function that all share.
if [ "$(uname -m)" = x86_64 ]; then
  for test in kernels_test law_kernels_test; do
    qemu-x86_64 -cpu Nehalem "$scratch/clang/tests/cpp/$test" sse2
  done
  check_works_are_not_copied "$scratch/clang/tests/cpp/kernels_test"
fi

"$scratch/clang-venv/bin/pytest" -q -n "$(nproc)"
