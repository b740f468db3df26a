# The README's own test command, and then the tests that it leaves out.
command=$(grep -m1 'pip install.*pytest' README.md)
echo "$command"
bash -c "$command"
.venv/bin/pytest -n auto -m slow
