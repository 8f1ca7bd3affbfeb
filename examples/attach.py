"""Joins a simulation that this script starts and steps: python examples/attach.py"""

from pathlib import Path

import sumo
import traci

import sumo_v2x

CONFIG = Path(__file__).parents[1] / "sumo_configs" / "off-peak.sumocfg"
RSUS = ["A0", "A1", "A2", "B0", "B1", "B2", "C0", "C1", "C2"]


def delivered(bundle):
    print(f"Bundle {bundle.bundle} took {bundle.latency_s:.0f} s by {bundle.route}")


traci.start([str(Path(sumo.SUMO_HOME, "bin", "sumo")), "-c", str(CONFIG), "--no-step-log"])
with sumo_v2x.attach(traci, rsus=RSUS, source="A2", destination="C0", policy="global", on_delivery=delivered) as v2x:
    while traci.simulation.getTime() < 700:
        traci.simulationStep()
        if traci.simulation.getTime() == 400:
            v2x.send("B1", "A0", size=500)
    print(v2x.estimates().nlargest(3, "rate_per_s"))
traci.close()
print(v2x.results())
