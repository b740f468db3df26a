"$tools/ruff" check .
"$tools/ruff" format --check .
"$tools/mypy"
git ls-files -z '*.c' '*.h' '*.cpp' '*.hpp' | xargs -0 "$tools/clang-format" --dry-run --Werror
