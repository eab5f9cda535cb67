"""Asks Storm, with its default settings, for the probability of reaching a label.

    storm_reach.py CHAIN.tra CHAIN.lab LABEL

Prints one JSON line. Its times cover loading and solving, but not Python's start or the import.
"""

import importlib
import json
import sys
import time


def main() -> None:
    chain, labels, target = sys.argv[1:]
    stormpy = importlib.import_module("stormpy")
    wall, cpu = time.perf_counter(), time.process_time()
    model = stormpy.build_model_from_explicit(chain, labels)
    formula = stormpy.parse_properties(f'P=? [F "{target}"]')[0]
    result = stormpy.model_checking(model, formula, only_initial_states=True)
    prob = result.get_value(model.initial_states[0])
    wall, cpu = time.perf_counter() - wall, time.process_time() - cpu
    print(json.dumps({"prob": prob, "wall": wall, "cpu": cpu}))


if __name__ == "__main__":
    main()
