# Leaves in dist/ a wheel for this Python and any x86-64 Linux with glibc 2.28, without a container:
# zig links against that glibc, and its own libc++.
source .ci/common.sh
install_packages qemu-user
install_zig
"$tools/pip" install --no-compile auditwheel patchelf

export CXX=$scratch/zig-c++
printf '#!/bin/sh\nexec "%s" c++ -target x86_64-linux-gnu.2.28 "$@"\n' "$zig/zig" >"$CXX"
chmod +x "$CXX"
# zig builds libc++ anew for each set of options, so CMake's probes get those of the real build.
CXXFLAGS="-O3 -g0 -fPIC" pip wheel . --no-deps --wheel-dir "$scratch/unrepaired" \
  -Cbuild-dir="$scratch/manylinux" -Ccmake.define.PHASEFIT_WERROR=ON \
  -Ccmake.define.CMAKE_INTERPROCEDURAL_OPTIMIZATION=OFF \
  -Ccmake.define.CMAKE_LINK_DEPENDS_USE_LINKER=OFF
auditwheel repair --plat manylinux_2_28_x86_64 --only-plat --wheel-dir "$scratch/repaired" \
  "$scratch"/unrepaired/*.whl
wheel=$(echo "$scratch"/repaired/*.whl)

venv=$scratch/manylinux-venv
python3 -m venv "$venv"
"$venv/bin/pip" install --no-compile "$wheel" pytest hypothesis mpmath
library=$("$venv/bin/phasefit" info --library-dir)
nm -Dj --defined-only "$library/libphasefit.so" | check_exports

# The kernels are there: each binary divides in the registers of AVX2 and of AVX-512.
for file in "$library"/libphasefit.so "$library"/../_core*.so; do
  objdump -d "$file" | grep -oP 'vdivpd .*%\K[yz]mm' | sort -u | diff <(printf '%s\n' ymm zmm) -
done

unset OPENBLAS_CORETYPE # or NumPy may use instructions that the emulated processor lacks

# check_choice SET [EMULATOR...]
check_choice() {
  "${@:2}" "$venv/bin/python" -m phasefit info | grep -x "instruction set: *$1"
}
check_choice "$(fastest_instruction_set)"
check_choice avx2 qemu-x86_64 -cpu Haswell,check=off
check_choice sse2 qemu-x86_64 -cpu Nehalem

"$venv/bin/pytest" -q tests/fitting/test_{accuracy,failures,known_laws,runtime}.py \
  tests/distributions/test_{interface,ordinary_path,sampling}.py
mkdir -p "$source_dir/dist"
cp -v "$wheel" "$source_dir/dist"
