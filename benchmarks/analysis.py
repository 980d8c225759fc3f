"""CPU time of the verdicts and designs for three users, once the kernels are compiled."""

import time
from collections.abc import Callable
from functools import partial

from idma_core import load_preset
from idma_core.analysis import de_verdict, exit_verdict, first_iterations
from idma_core.code_design import DesignOptions, design_codes, refine_codes


def report(what: str, call: Callable[[], object], target: float, share: int = 1) -> None:
    start = time.process_time()
    call()
    print(f"{what:48} {(time.process_time() - start) / share:8.3f} s   (target {target:g} s)")


def main() -> None:
    first_iterations(load_preset("case-1"))
    for name in ("case-1", "case-2", "case-3", "high-rate"):
        scenario = load_preset(name)
        report(f"{name}: EXIT verdict", partial(exit_verdict, scenario), 0.1)
        fixed = partial(design_codes, scenario, DesignOptions(check={4: 1}))
        report(f"{name}: Algorithm 1, a user and check degree", fixed, 1, share=3)
        report(f"{name}: DE verdict", partial(de_verdict, scenario), 10)
    report("case-1: refinement", partial(refine_codes, load_preset("case-1")), 300)


if __name__ == "__main__":
    main()
