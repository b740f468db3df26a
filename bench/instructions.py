"""Counts the vector instructions that the core runs, and replays them with nothing to wait for.

This needs Linux on x86-64, `objdump` and `cc`, but no hardware counters.
"""

import ctypes
import os
import re
import signal
import subprocess
import tempfile
from collections import Counter
from collections.abc import Callable, Mapping
from pathlib import Path

import numpy as np

from phasefit import _core

_TRACEME, _PEEKUSER, _SINGLESTEP = 0, 3, 9  # requests of ptrace
_RIP = 16 * 8  # its offset in `struct user`
_REGISTER = re.compile(r"%([xyz]mm)\d+")
_MEMORY = re.compile(r"-?\w*\([^)]*\)")


def _executed_addresses(job: Callable[[], object]) -> Counter[int]:
    """Steps through the job in a child process, which has this one's addresses."""
    ptrace = ctypes.CDLL(None).ptrace
    ptrace.argtypes, ptrace.restype = [ctypes.c_long] * 4, ctypes.c_long
    child = os.fork()
    if child == 0:
        try:
            if ptrace(_TRACEME, 0, 0, 0) == 0:
                signal.raise_signal(signal.SIGSTOP)
                job()
        finally:
            os._exit(0)
    addresses: Counter[int] = Counter()
    while os.WIFSTOPPED(os.waitpid(child, 0)[1]):
        addresses[ptrace(_PEEKUSER, child, _RIP, 0)] += 1
        ptrace(_SINGLESTEP, child, 0, 0)
    if not addresses:
        raise PermissionError("this system forbids ptrace; leave out the topic `limits`")
    return addresses


def _independent(instruction: str) -> str | None:
    """The same operation from constants to a place that nothing reads. None if it may be free."""
    mnemonic, _, operands = instruction.partition(" ")
    if not mnemonic.startswith("v"):  # SSE, from outside the kernel, stalls amid AVX
        return None
    operands = _MEMORY.sub("@", operands.partition("#")[0].strip())
    registers = [found[0] for found in _REGISTER.finditer(operands)]
    is_copy = "mov" in mnemonic and "@" not in operands
    is_zero = "xor" in mnemonic and "@" not in operands and len(set(registers)) == 1
    if not registers or is_copy or is_zero or re.search("%[re]", operands):
        return None
    sources, _, target = operands.rpartition(",")
    sources = _REGISTER.sub(r"%\g<1>0", sources).replace("@", "(%rdi)")
    target = _REGISTER.sub(r"%\g<1>1", target).replace("@", "64(%rdi)")
    return f"{mnemonic} {sources},{target}"


def vector_instructions(job: Callable[[], object]) -> Counter[str]:
    """How often the job runs each kind of instruction on the core's vector registers."""
    job()  # whatever happens once is not to be counted
    core = os.path.realpath(_core.__file__)
    mappings = Path("/proc/self/maps").read_text().splitlines()
    base = next(int(line.partition("-")[0], 16) for line in mappings if line.endswith(core))
    listing = subprocess.check_output(["objdump", "-d", "--no-show-raw-insn", core], text=True)
    executed, counts = _executed_addresses(job), Counter[str]()
    for address, instruction in re.findall(r"(?m)^ *([0-9a-f]+):\t(.*)", listing):
        if (times := executed[base + int(address, 16)]) and (kind := _independent(instruction)):
            counts[kind] += times
    return counts


def replay(counts: Mapping[str, int], times: int) -> Callable[[], object]:
    """A job that loops over these instructions, evenly mixed, on one line of the cache each way."""
    mixed = sorted(((i + 0.5) / n, kind) for kind, n in counts.items() for i in range(n))
    lines = [
        ".globl loop; loop: vbroadcastss (%rdi),%ymm0",
        *(["vbroadcastss (%rdi),%zmm0"] if any("zmm" in kind for kind in counts) else []),
        "1:",
        *(kind for _, kind in mixed),
        "dec %rsi; jnz 1b; vzeroupper; ret",
        '.section .note.GNU-stack,""\n',
    ]
    with tempfile.TemporaryDirectory() as folder:
        command = ["cc", "-shared", "-x", "assembler", "-", "-o", f"{folder}/loop.so"]
        subprocess.run(command, input="\n".join(lines), text=True, check=True)
        loop = ctypes.CDLL(f"{folder}/loop.so").loop
    loop.argtypes = ctypes.c_void_p, ctypes.c_long
    room = np.full(48, 1.2345, np.float32)  # two of these are a normal double too
    return lambda: loop(room.ctypes.data + -room.ctypes.data % 64, times)
