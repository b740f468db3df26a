"""Feed damaged files to `phasefit fit`: `python -m tests.files.fuzz [SECONDS [SEED]]`.

Each must give its fits or a one-line refusal. Any that does not is kept in the current folder.
"""

import gzip
import random
import sys
import tempfile
import time
from pathlib import Path

from tests.files.running import fit
from tests.files.test_binary import INPUTS
from tests.files.test_dialects import SAVED
from tests.files.test_formats import INPUTS as FORMATS
from tests.files.test_not_data import LEFT_OUT

SEEDS = [
    *(content.encode() if isinstance(content, str) else content for content in SAVED.values()),
    *list(INPUTS.values()) * 3,
    b"1.5\n2\n30\n",
    *[b"date,time\n2031-04-01,23:59:00\n2031-04-02,00:01:00\nApr 14,0930\n"] * 3,
    b'[{"x": 1.5, "a": {"b": [1]}},\n {"x": "2"}]',
    b"1,5 3 20\n2 12 120\n",
    b"mean,std,skew\n1,1,2\n",
    *(content.encode() if isinstance(content, str) else content for content in FORMATS.values()),
    *(content.encode() for content, *_ in LEFT_OUT.values()),
    *[b"x,y\n1-02:00:00,0:00:01\n1h2m,PT5S\n5:30,0 days 00:00:01\n"] * 3,
    *[b"x,y\n2031-04-01 08:00:00Z,13/04/2031 9:00 PM +01\n2031-04-02T08:00Z,1 May 2031 9:00Z\n"]
    * 3,
]
PIECES = [
    *(bytes([byte]) for byte in b"\"',;|.:{} \t\r\n\0\xff\x80-e09#="),
    *b'"" \r\n \xef\xbb\xbf \xc2\xa0 sep= 1e999 1e-320 nan ,234 mu1 \xff\xff\xff\x7f'.split(b" "),
]
OPTIONS = [
    "",
    "--errors mask",
    "--errors nearest --no-mass-at-zero",
    "--errors mask --dtype float32 -o OUT",
    "--samples",
    "--samples mu2 --by 1 --errors mask",
    "--samples 2 --by 1 -o OUT",
    "--samples x",
    "--samples 1 --weights 2 --cumulative --drop-invalid",
    "--samples a.b.x --drop-invalid --summary-rows drop",
    "--between 1,2 --errors mask",
    "--gaps 1 --by 2 --sort --drop-invalid",
    "--gaps 2 --no-header",
    "--gaps 1+2 --sort",
    "--between 1,2 --overnight",
    "--gaps 1 --time-format %H%M --drop-invalid",
    "--pool --header",
    "--samples 2 --row-names",
    "--columns 1,2,3 --decimal , --spread scv",
    "--encoding cp932 --delimiter space --skip-lines 1",
]


def mutated(rng):
    data = bytearray(rng.choice(SEEDS))
    for _ in range(rng.choice([1, 1, 2, 4, 8])):
        start = rng.randrange(len(data) + 1)
        end = start + rng.choice([0, 1, 1, 4, 30, len(data)])
        piece = rng.choice([rng.choice(PIECES), rng.randbytes(1), data[start:end] * 2, b""])
        if rng.random() < 0.5:  # in place, which keeps the offsets in a binary file valid
            end = start + len(piece)
        data[start:end] = piece
    return gzip.compress(data) if rng.random() < 0.05 else bytes(data)


def fault(data, options, folder):
    """What is wrong with the command's answer to `data`, if anything."""
    (path := folder / "input").write_bytes(data)
    output = folder / "out.parquet"
    result = fit(path, *(output if word == "OUT" else word for word in options.split()))
    lines = result.err.split("\n")[:-1]
    is_tidy = all(line.startswith("phasefit: ") and line.isprintable() for line in lines)
    is_explained = result.code == 0 or lines[-1].startswith(f"phasefit: {path}: ")
    return None if is_tidy and is_explained else result.err


def main(seconds=60, seed=0):
    rng, deadline = random.Random(seed), time.monotonic() + seconds
    runs = faults = 0
    with tempfile.TemporaryDirectory() as folder:
        while time.monotonic() < deadline:
            data, options = mutated(rng), rng.choice(OPTIONS)
            runs += 1
            if message := fault(data, options, Path(folder)):
                faults += 1
                Path(f"fault-{seed}-{runs}").write_bytes(data)
                print(f"fault-{seed}-{runs} {options}: {message!r}")
    print(f"{runs} files, {faults} faults")
    return bool(faults)


if __name__ == "__main__":
    sys.exit(main(*map(int, sys.argv[1:])))
