"""Asks Storm for the probability of reaching a label.

    storm_reach.py CHAIN.tra CHAIN.lab LABEL default|lu

By default stormpy iterates between sound bounds; `lu` is its direct solver, Eigen's sparse LU.
Prints one JSON line. Its time covers loading and solving, but not Python's start or the import.
"""

import importlib
import json
import sys
import time


def main() -> None:
    chain, labels, target, solver = sys.argv[1:]
    stormpy = importlib.import_module("stormpy")
    environment = None
    if solver == "lu":
        environment = stormpy.environments.sound()
        eigen = stormpy.environments.EquationSolverType.EIGEN
        environment.solver().set_linear_equation_solver_type(eigen)
    start = time.process_time()
    model = stormpy.build_model_from_explicit(chain, labels)
    formula = stormpy.parse_properties(f'P=? [F "{target}"]')[0]
    result = stormpy.model_checking(
        model, formula, only_initial_states=True, environment=environment
    )
    prob = result.get_value(model.initial_states[0])
    print(json.dumps({"prob": prob, "cpu": time.process_time() - start}))


if __name__ == "__main__":
    main()
