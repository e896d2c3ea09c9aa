"""Long simulations of the moored VolturnUS, with each mooring model."""

import sys

import impulsea
from benchmarks.size import sized
from benchmarks.timing import timed
from verify import volturnus
from verify.report import Section


def simulate(path, hours, line_dynamics):
    return impulsea.load_model(path).simulate(
        impulsea.SeaState(6, 11),
        volturnus.loading(),
        duration=sized(3600, 30) * hours,
        mooring=volturnus.MOORING,
        line_dynamics=line_dynamics,
        slow_drift=True,
    )


def moored(folder):
    section, path = Section("Moored simulations"), folder / "volturnus.p2r"
    section.say(
        "The VolturnUS on its own three chains, with Morison drag and slow drift, in a sea of 6 m "
        "and 11 s, at a step of 0.1 s. MoorDyn runs in a second process."
    )
    volturnus.solve(sized(1200, 400)).save(path)

    def seconds(hours, line_dynamics):
        return timed(sys.executable, "-m", __name__, path, hours, line_dynamics).seconds

    for name, line_dynamics in (("quasi-static", False), ("with line dynamics", True)):
        # This warms the caches.
        seconds(sized(0.01, 1), line_dynamics)
        one, three, ten = (seconds(hours, line_dynamics) for hours in (1, 3, 10))
        section.check(f"Three hours, {name}", three, 120, "{:.0f} s".format)
        section.check("Ten hours, over one", ten / one, 10, "{:.1f} times".format)
    return section


if __name__ == "__main__":
    simulate(sys.argv[1], float(sys.argv[2]), sys.argv[3] == "True")
