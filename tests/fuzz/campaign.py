"""Fuzzes one reader with atheris, for some seconds of CPU time. FOLDER keeps inputs and finds.

./run pip install atheris
./run python tests/fuzz/campaign.py minibex|nl|checkpoint SECONDS FOLDER
"""

import os
import random
import sys
import time
from itertools import count
from pathlib import Path

import atheris

sys.path.insert(0, str(Path(__file__).parents[1]))
with atheris.instrument_imports(include=["ibbpy"]):
    from fuzz import targets

    import ibbpy.formats.nl.reader  # noqa: F401 (it is imported on first use)


def main(name, seconds, folder):
    target, runs, inputs = getattr(targets, name), count(), folder / "inputs"
    inputs.mkdir(parents=True, exist_ok=True)
    for number, seed in enumerate(targets.SEEDS[target]):
        (inputs / f"seed-{number}").write_bytes(seed)
    started = time.process_time()

    def run(data):
        done, spent = next(runs), time.process_time() - started
        if spent > seconds:
            print(f"{name}: no fault in {done} runs and {spent:.0f} s of CPU time", flush=True)
            os._exit(0)  # libFuzzer takes any exception for a find
        target(data, folder)

    def mutate(data, most, seed):
        rng = random.Random(seed)
        return atheris.Mutate(data, most) if seed % 2 else targets.mutated(data, rng)[:most]

    flags = [str(inputs), f"-artifact_prefix={folder}/", "-timeout=60", "-max_len=4096"]
    atheris.Setup([sys.argv[0], *flags], run, custom_mutator=mutate)
    with targets.low_limits():
        atheris.Fuzz()


if __name__ == "__main__":
    main(sys.argv[1], float(sys.argv[2]), Path(sys.argv[3]))
