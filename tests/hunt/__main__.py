"""Hunts through a range of seeds: PYTHONPATH=tests ./run python -m hunt 0 100000 --log FILE"""

import argparse
import faulthandler
import json
import multiprocessing
import sys
import time
from collections import Counter, defaultdict
from pathlib import Path

from hunt.trial import Trial

BLOCK = 250
HANG_SECONDS = 60


class _Watched(Trial):
    """Tells the parent what it is about to run, in case that is the last it does."""

    def __init__(self, seed, pipe):
        super().__init__(seed)
        self._pipe = pipe

    def before_running(self):
        self._pipe.send(("running", self.seed, self.reproducer()))


def _work(seeds, pipe):
    faulthandler.enable()
    for seed in seeds:
        faulthandler.dump_traceback_later(HANG_SECONDS, exit=True)
        trial, started = _Watched(seed, pipe), time.process_time()
        trial.before_running()
        find = trial.run()
        trial.counts["runs", "CPU seconds"] = time.process_time() - started
        pipe.send(("done", seed, (trial.counts, find)))


def run_block(seeds):
    """The counts and the finds. A child process does the work, so a crash is one more find."""
    counts, finds, left = Counter(), [], list(seeds)
    context = multiprocessing.get_context("fork")
    while left:
        pipe, childs_end = context.Pipe(duplex=False)
        child = context.Process(target=_work, args=(left, childs_end), daemon=True)
        child.start()
        childs_end.close()
        script = ""
        try:
            while left:
                event, seed, news = pipe.recv()
                if event == "running":
                    script = news
                else:
                    left.remove(seed)
                    counts.update(news[0])
                    finds += filter(None, news[1:])
        except EOFError:
            child.join()
            finds.append(f"{script}\n\nSeed {left.pop(0)} crashed or hung: exit {child.exitcode}")
        child.join()
    return {"seeds": [seeds.start, seeds.stop], "counts": list(counts.items()), "finds": finds}


def report(records):
    topics = defaultdict(Counter)
    for record in records:
        for (topic, name), count in record["counts"]:
            topics[topic][name] += count
    for topic, counts in sorted(topics.items()):
        print(f"{topic}: " + ", ".join(f"{name} {n:.0f}" for name, n in sorted(counts.items())))
    finds = [find for record in records for find in record["finds"]]
    seeds = sum(len(range(*record["seeds"])) for record in records)
    print(*finds, f"{seeds} seeds, {len(finds)} finds", sep="\n")
    return bool(finds)


def main():
    parser = argparse.ArgumentParser(prog="python -m hunt", description=__doc__)
    parser.add_argument("first", type=int, help="the first seed")
    parser.add_argument(
        "stop", type=int, help="the seed after the last; `0 0` only reports the log"
    )
    parser.add_argument("--log", type=Path, help="append to this file, and skip what it has")
    parser.add_argument("--shard", type=int, nargs=2, default=(0, 1), metavar=("I", "N"))
    arguments = parser.parse_args()
    log, (shard, shard_count) = arguments.log, arguments.shard
    records = list(map(json.loads, log.read_text().splitlines())) if log and log.exists() else []
    done = {seed for record in records for seed in range(*record["seeds"])}
    for start in range(arguments.first, arguments.stop, BLOCK)[shard::shard_count]:
        seeds = range(start, min(start + BLOCK, arguments.stop))
        if not done.issuperset(seeds):
            records.append(run_block(seeds))
            print(f"to {seeds.stop}: {len(records[-1]['finds'])} finds", file=sys.stderr)
            if log:
                with log.open("a") as file:
                    file.write(json.dumps(records[-1]) + "\n")
    return report(records)


if __name__ == "__main__":
    sys.exit(main())
