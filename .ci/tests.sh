# The README's own test command.
command=$(grep -m1 'pip install.*pytest' README.md)
echo "$command"
bash -c "$command"
