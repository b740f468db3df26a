# Installs as users do, away from the checkout, and runs the main job, the command line and the
# C++ example from each installation.
checkout=$PWD

# try NAME REQUIREMENT...
try() {
  local venv=$scratch/$1
  python3 -m venv "$venv"
  "$venv/bin/pip" install --no-compile "${@:2}"
  (
    cd "$venv"
    bin/python "$checkout/docs/examples/fit_trace.py"
    bin/phasefit info
    bin/phasefit fit 1 3 20 --json
    "$tools/cmake" -S "$checkout/docs/examples/cpp" -B example --log-level=WARNING -G Ninja \
      -DCMAKE_MAKE_PROGRAM="$tools/ninja" -Dphasefit_DIR="$(bin/phasefit info --cmake-dir)"
    "$tools/cmake" --build example
    example/mg1
  )
}

# `build` makes the wheel from the sdist.
"$tools/python" -m build --outdir "$scratch/dist" . >"$scratch/build.log" 2>&1 ||
  { cat "$scratch/build.log"; exit 1; }
wheel=$(echo "$scratch"/dist/*.whl)
contents=$(python3 -m zipfile --list "$wheel")
for needed in phasefit/py.typed phasefit/_core/fitting.pyi licenses/xsimd.txt; do
  grep -q "$needed" <<<"$contents" || { echo "the wheel lacks $needed"; exit 1; }
done

# As a user's checker sees the installed package.
"$tools/pip" install --no-deps "$wheel"
(cd "$scratch" && "$tools/mypy" --strict --config-file= "$checkout/tests/typing/user_program.py")
"$tools/pip" uninstall --yes phasefit

# The wheel meets the oldest NumPy and SciPy that pyproject.toml allows.
oldest=$(grep -m1 '^dependencies' pyproject.toml | grep -oE '[a-z]+>=[0-9.]+' | sed 's/>=/==/')
try wheel "$wheel" $oldest pytest pytest-xdist hypothesis mpmath
"$scratch/wheel/bin/pytest" -q -n auto tests/fitting/test_{accuracy,failures,known_laws}.py \
  tests/distributions/test_{interface,algebra}.py tests/scipy_laws/test_fit_distribution.py \
  tests/queues/test_mgk.py tests/bounds/test_principal.py tests/heavytails/test_published_tables.py
try git "git+file://$checkout"

# The file tests with the `files` extra alone, since pandas hides faults in our use of PyArrow:
# on the newest PyArrow, and on the oldest that pyproject.toml allows.
files=$scratch/files/bin
python3 -m venv "$scratch/files"
"$files/pip" install --no-compile "$wheel[files]" pytest pytest-xdist hypothesis openpyxl xlwt
if "$files/python" -c 'import pandas' 2>/dev/null; then echo "pandas came with the extra"; exit 1; fi
"$files/pytest" -q -n auto tests/files
"$files/pip" install --no-compile "$(grep -oE 'pyarrow>=[0-9.]+' pyproject.toml | sed 's/>=/==/')"
"$files/pytest" -q -n auto tests/files
