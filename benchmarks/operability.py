"""The time of a whole operability study."""

from benchmarks.size import sized
from benchmarks.timing import program, timed
from verify.decks import Deck
from verify.operability import KCS_CRITERIA, even_scatter
from verify.report import Section
from verify.towing import KCS

KNOTS = sized((0, 6, 12, 18, 24), (24,))


def write_deck(folder):
    KCS.mesh(sized(1200, 250)).save(folder / "kcs.gdf")
    radius = KCS.radius * KCS.length
    Deck(
        "kcs.gdf",
        speed=KCS.speed,
        headings=tuple(range(0, 181, sized(15, 45))),
        keys="FREE_SURFACE = panels\nATTITUDE = running",
        bpf=f"0 0 0 {KCS.height}\n{0.4 * KCS.beam} 0 0\n0 {radius} 0\n0 0 {radius}\n"
        "ROLL_DAMPING = ikeda",
    ).write(folder)
    (folder / "criteria.csv").write_text(KCS_CRITERIA)
    lines = even_scatter().splitlines()
    (folder / "scatter.csv").write_text("\n".join(sized(lines, lines[:3])))


def operability(folder):
    section = Section("Operability")
    section.say(
        "`impulsea operability` on the KCS with 1,200 panels and six modes: 5 speeds from 0 to 24 "
        "knots, 13 headings, 100 sea states and 7 criteria, with Ikeda's roll damping linearised "
        "in each sea. It includes the solving, the tables and the page of plots."
    )
    write_deck(folder)
    tables = "--criteria", folder / "criteria.csv", "--scatter", folder / "scatter.csv"
    study = program("impulsea"), "operability", folder, *tables, "--knots", *KNOTS
    whole = timed(*study)
    section.check("Seconds for the whole study", whole.seconds, 300, "{:.0f}".format)
    for name, options in (("long-crested", ()), ("spread as cos^2", ("--spreading", 2))):
        again = timed(*study, *options).seconds
        section.check(
            f"Seconds with the speeds already solved, {name}", again, show="{:.0f}".format
        )
    return section
