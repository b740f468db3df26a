"""Every published figure: `python -m bench [TOPIC ...]` prints Markdown tables."""

import argparse
import importlib
import pkgutil

import bench.topics
from bench.harness import describe_machine

topics = [module.name for module in pkgutil.iter_modules(bench.topics.__path__)]
parser = argparse.ArgumentParser(prog="python -m bench", description=__doc__)
parser.add_argument("topics", nargs="*", metavar="TOPIC", help=f"any of: {', '.join(topics)}")
chosen = parser.parse_args().topics or topics
if unknown := set(chosen) - set(topics):
    parser.error(f"no topic {', '.join(sorted(unknown))}; choose from {', '.join(topics)}")

print(describe_machine())
for topic in chosen:
    importlib.import_module(f"bench.topics.{topic}").run()
