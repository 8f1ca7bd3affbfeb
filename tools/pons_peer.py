"""The `paper` hour in the DTN simulator PONS. tools/benchmark.py runs this in an environment of PONS's own.

pons_peer.py convert FCD.xml RSUS.csv TRACE
pons_peer.py ROUTER TRACE
"""

import csv
import sys
from pathlib import Path
from xml.etree import ElementTree

DURATION_S, WARMUP_S, INTERVAL_S, SIZE_BYTES, RANGE_M = 3600, 300, 20, 100_000_000, 125
V2V_BYTES_PER_S = 4.15e9 / 8
ENDS = ("A2", "C0")


def convert(positions: str, rsus: str, trace: str) -> None:
    """The RSUs are nodes that never move. The source is node 0, and the destination node 1."""
    with Path(rsus).open() as file:
        rows = sorted(csv.DictReader(file), key=lambda row: (*ENDS, row["rsu"]).index(row["rsu"]))
    nodes = {row["rsu"]: number for number, row in enumerate(rows)}
    lines = [f"0 {DURATION_S} 0 500 0 500", *(f"0 {nodes[row['rsu']]} {row['x']} {row['y']}" for row in rows)]
    for _, step in ElementTree.iterparse(positions):
        if step.tag == "timestep":
            for vehicle in step:
                node = nodes.setdefault(f"vehicle {vehicle.get('id')}", len(nodes))
                lines.append(f"{step.get('time')} {node} {vehicle.get('x')} {vehicle.get('y')}")
            step.clear()
    Path(trace).write_text("\n".join(lines) + "\n")


def simulate(router: str, trace: str) -> None:
    import pons

    movement = pons.OneMovement.from_file(trace)
    radio = pons.NetworkSettings("v2x", range=RANGE_M, bandwidth=V2V_BYTES_PER_S)
    nodes = pons.generate_nodes(movement.num_nodes, net=[radio], router=getattr(pons.routing, f"{router}Router")())
    bundles = {"interval": INTERVAL_S, "start_time": WARMUP_S - INTERVAL_S, "src": 0, "dst": 1, "size": SIZE_BYTES}
    quiet = {"movement_logger": False, "peers_logger": False, "event_logging": False}
    simulation = pons.NetSim(DURATION_S, nodes, (500, 500), movement.moves, [{**bundles, "id": "B"}], quiet)
    simulation.setup()
    simulation.run()
    print(simulation.routing_stats)


if __name__ == "__main__":
    convert(*sys.argv[2:]) if sys.argv[1] == "convert" else simulate(*sys.argv[1:])
