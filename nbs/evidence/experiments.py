"""The studies behind the notebooks in this folder, by the name of the table that each makes.

`make study` runs this file. It stores each table in results/, at the size that settings.ini gives, and keeps finished
blocks of work in out/study, so that it can be stopped and started again.
"""

import sys
from pathlib import Path

from studies import effects, intervals, monitor, penalty, rates, real, shared, variance
from studies.blocks import run_studies
from studies.study import ROOT, settings, sizes_of

RESULTS = Path(__file__).resolve().parent / "results"
STUDIES = {
    "terms": penalty.TERMS,
    "dated": real.DATED,
    "events": real.EVENTS,
    "tcpd": real.TCPD,
    "main": rates.MAIN,
    "main_detect": rates.MAIN_DETECT,
    "family": rates.FAMILY,
    "drift": rates.DRIFT,
    "background": rates.BACKGROUND,
    "background_peers": rates.BACKGROUND_PEERS,
    "calendar": rates.CALENDAR,
    "stress": rates.STRESS,
    "faint": rates.FAINT_STEPS,
    "strong": rates.STRONG_CORRELATION,
    "parts": rates.WITHOUT_PARTS,
    "localisation": intervals.LOCALISATION,
    "coverage": intervals.COVERAGE,
    "sloped_coverage": intervals.SLOPED_COVERAGE,
    "calibration": intervals.CALIBRATION,
    "variance": variance.VARIANCE,
    "effects": effects.EFFECTS,
    "monitor": monitor.MONITOR,
    "shared": shared.SHARED,
    "quiet_alarms": monitor.QUIET_ALARMS,
    "circuit": shared.CIRCUIT,
    "made_up_dates": effects.MADE_UP_DATES,
    "traces": real.TRACES,
}


def main(names: list[str]) -> None:
    """Make the tables that are named, or else every one whose data are here."""
    if unknown := [name for name in names if name not in STUDIES]:
        sys.exit(f"there is no study {', '.join(unknown)}; the studies are {', '.join(STUDIES)}")
    chosen = {}
    for name in names or STUDIES:
        try:
            STUDIES[name].data_files()
        except FileNotFoundError as absent:
            if names:
                sys.exit(f"{name}: {absent}")
            print(f"{name}: left as it is, since {absent}")
        else:
            chosen[name] = STUDIES[name], sizes_of(name)
    for name, seconds in run_studies(chosen, ROOT / "out" / "study", RESULTS, int(settings()["machine"]["workers"])):
        print(f"{name}: {seconds:.0f} CPU seconds", flush=True)


if __name__ == "__main__":
    main(sys.argv[1:])
