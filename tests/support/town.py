"""A town small enough to run in a tenth of a second, with a file for each setting that takes one."""

from types import SimpleNamespace

import sumo_v2x
from tests.support.cities import flows, make_city

RSUS = "A0,A1,A2,B0,B1,B2,C0,C1,C2"
DURATION_S = 240
# Cars drive at 20 m/s, so that bundles cross the town within a short run.
TYPES = '<vType id="coach" vClass="bus"/><vType id="car" speedFactor="2"/>'
CARS = flows(
    ("A2A1", "B0C0"), ("A2B2", "C1C0"), ("A1B1", "B1C1"), ("C0B0", "A1A2"), ("B2B1", "B1B0"), extra='type="car"'
)
BUSES = flows(("A2B2", "B0C0"), extra='type="coach"')
ROUND = '<vehicle id="007" depart="0"><route edges="C0C1 C1C2 C2B2 B2A2 A2A1 A1A0 A0B0 B0B1 B1C1"/></vehicle>'
BLOCK = '<poly id="block" type="building" shape="20,270 230,270 230,480 20,480 20,270"/>'
SENT = """time_s,source,destination,size_mb
75,A2,C0,1.5
30.5,vehicle:any,B1,
75,B1,vehicle:007,0.2
90,A2,B1,8
190,C0,A2,1
"""


def make_town(folder):
    config = make_city(folder, TYPES + ROUND + CARS + BUSES)
    recording = sumo_v2x.record(config, seed=2, duration=DURATION_S, out=folder / "recorded")
    sumo_v2x.calibrate(recording, rsus=RSUS, warmup=0, report=False, out=folder / "calibrated")
    contents = {
        "sites.csv": "rsu,x,y\nA2,0,500\nkerb,120,258\nB1,250,250\nC0,500,0\n",
        "wires.csv": "rsu,next_rsu\nA2,B1\n",
        "sent.csv": SENT,
        "houses.xml": f"<additional>{BLOCK}</additional>",
    }
    for name, text in contents.items():
        (folder / name).write_text(text)
    return SimpleNamespace(
        live=str(config),
        recorded=str(recording),
        rates=str(folder / "calibrated" / "rates.csv"),
        **{name.partition(".")[0]: str(folder / name) for name in contents},
    )
