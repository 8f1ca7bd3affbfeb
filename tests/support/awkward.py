"""Small scenarios in which vehicles do not simply drive their route at the speed limit."""

import random
from itertools import pairwise
from typing import NamedTuple

from tests.support.cities import make_city

LENGTH_M = 300  # of a block, so that no two cells touch
JUNCTIONS = [f"{column}{row}" for column in "ABC" for row in "012"]
NEIGHBOURS = [
    (a, b) for a in JUNCTIONS for b in JUNCTIONS if sum(abs(ord(x) - ord(y)) for x, y in zip(a, b, strict=True)) == 1
]
ROADS = [a + b for a, b in NEIGHBOURS]
LANES = " ".join(f"{road}_0" for road in ROADS)
SIGNALS = ("--default-junction-type", "traffic_light")
TWO_LANES = ("--default.lanenumber", 2)
FICKLE = {"device.rerouting.probability": 0.5, "weights.random-factor": 10, "weights.random-factor.dynamic": "true"}


class Awkward(NamedTuple):
    demand: str
    net: tuple = ()
    options: dict | None = None
    additional: str = ""
    shows: str = ""  # a text of SUMO's FCD or vehroute output, which proves that the awkward thing happened

    def write(self, folder):
        folder.mkdir(exist_ok=True)
        (folder / "more.xml").write_text(f"<additional>{self.additional}</additional>")
        options = {"additional-files": "more.xml", **(self.options or {})}
        return make_city(folder, self.demand, *self.net, length=LENGTH_M, options=options)


def trips(attributes="", count=30, name="v"):
    draw = random.Random(name)
    ends = (draw.sample(ROADS, 2) for _ in range(count))
    return "".join(
        f'<trip id="{name}{number}" depart="{3 * number}" from="{a}" to="{b}" {attributes}/>'
        for number, (a, b) in enumerate(ends)
    )


def typed(attributes, inside=""):
    return f'<vType id="t" {attributes}>{inside}</vType>' + trips('type="t"')


def stream(junctions, attributes='period="9"', inside="", name="f"):
    roads = " ".join(a + b for a, b in pairwise(junctions.split()))
    return f'<flow id="{name}" end="120" {attributes}><route edges="{roads}"/>{inside}</flow>'


EAST = "A1 B1 C1 C2"
BLOCK = '<vehicle id="block" depart="0" departPos="140"><route edges="B1C1"/>'
BLOCK += '<stop edge="B1C1" endPos="150" duration="999"/></vehicle>'
SLOW = '<vType id="slow" maxSpeed="3"/>' + stream(EAST, 'type="slow" period="37"', name="slow")
RIDES = "".join(
    f'<person id="p{number}" depart="{20 * number}"><ride from="{a}" to="{b}" lines="taxi"/></person>'
    for number, (a, b) in enumerate([("B1C1", "A2A1"), ("A0B0", "C2B2"), ("C0C1", "A1A0"), ("B2B1", "B0C0")])
)
TAXIS = '<vType id="t" vClass="taxi"><param key="has.taxi.device" value="true"/></vType>' + "".join(
    f'<trip id="taxi{road}" type="t" depart="0" from="{road}" to="{road}"/>' for road in ROADS[::4]
)

SCENARIOS = {
    "signals": Awkward(typed('sigma="0.5" speedDev="0.3"'), SIGNALS),
    "short steps": Awkward(trips(count=12), SIGNALS, {"step-length": 0.1}),
    "ballistic": Awkward(typed('actionStepLength="2" tau="2"'), SIGNALS, {"step-method.ballistic": "true"}),
    "no inner lanes": Awkward(trips(), ("--no-internal-links",)),
    "anywhere on the road": Awkward(trips('departPos="random" arrivalPos="random" departSpeed="max"')),
    "sublanes": Awkward(typed('speedDev="0.3" latAlignment="arbitrary"'), TWO_LANES, {"lateral-resolution": 0.8}),
    **{
        model: Awkward(typed(f'carFollowModel="{model}" speedDev="0.2"'), SIGNALS, {"step-length": 0.5})
        for model in ("IDM", "EIDM", "W99", "Wiedemann", "ACC")
    },
    "sign": Awkward(
        trips(),
        additional=f'<variableSpeedSign id="s" lanes="{LANES}"><step time="40" speed="30"/><step time="90" speed="4"/>'
        '<step time="120" speed="30"/></variableSpeedSign>',
        shows='speed="30.00"',
    ),
    "class limit": Awkward(
        typed('vClass="taxi" speedDev="0"'),
        ("--default.type", "street"),
        additional='<type id="street"><restriction vClass="taxi" speed="25"/></type>',
        shows='speed="25.00"',
    ),
    "blue light": Awkward(
        '<vType id="e" vClass="emergency"><param key="has.bluelight.device" value="true"/></vType>'
        + stream(EAST, 'type="e" period="40"')
        + trips(),
        SIGNALS,
        {"lateral-resolution": 0.8},
    ),
    "green wave advice": Awkward(trips(), SIGNALS, {"device.glosa.probability": 1, "device.glosa.max-speedfactor": 2}),
    "calibrator": Awkward(
        '<vType id="bike" vClass="bicycle"/>' + stream(EAST, 'period="4"'),
        additional='<route id="c" edges="B1C1 C1C0"/><calibrator id="c" edge="B1C1" pos="100">'
        '<flow begin="0" end="100" route="c" vehsPerHour="300" speed="25"/>'
        '<flow begin="100" end="200" route="c" vehsPerHour="1500" speed="25"/></calibrator>',
        shows='<vehicle id="c.',
    ),
    "overtaking": Awkward(SLOW + stream(EAST), ("--opposites.guess",), shows='lane="B1A1_0"'),
    "parking": Awkward(
        stream(
            EAST,
            inside='<stop parkingArea="p" duration="20"/><stop edge="C1C2" endPos="120" duration="9" parking="true"/>',
        ),
        additional='<parkingArea id="p" lane="B1C1_0" startPos="60" endPos="140" roadsideCapacity="6"/>',
        shows='parkingArea="p"',
    ),
    "search for parking": Awkward(
        stream("A1 B1 C1", inside='<stop parkingArea="p" duration="60"/>'),
        additional='<parkingArea id="p" lane="B1C1_0" startPos="60" endPos="80" roadsideCapacity="2"/>'
        '<parkingArea id="q" lane="B1B2_0" startPos="20" endPos="200" roadsideCapacity="20"/>'
        '<rerouter id="r" edges="A1B1"><interval end="999"><parkingAreaReroute id="p" visible="true"/>'
        '<parkingAreaReroute id="q"/></interval></rerouter>',
        shows='lane="B1B2_0"',
    ),
    "rerouter": Awkward(
        stream("A1 B1 C1"),
        additional='<rerouter id="r" edges="B1C1" probability="0.6"><interval end="999">'
        '<destProbReroute id="A0A1"/></interval></rerouter>',
        shows='lane="A0A1_0"',
    ),
    "rerouting device": Awkward(trips(), options={**FICKLE, "device.rerouting.period": 7}, shows='replacedOnEdge="B'),
    "rerouting by type": Awkward(
        typed("", '<param key="device.rerouting.period" value="7"/>'), options=FICKLE, shows='replacedOnEdge="B'
    ),
    "taxis": Awkward(TAXIS + RIDES, options={"device.taxi.idle-algorithm": "randomCircling"}, shows="taxi:"),
    "loop": Awkward(stream("A0 A1 B1 B0 A0 A1 B1 A1 B1")),
    "teleports": Awkward(BLOCK + stream(EAST), options={"time-to-teleport": 8}),
    "removals": Awkward(BLOCK + stream(EAST), options={"time-to-teleport": 8, "time-to-teleport.remove": "true"}),
    "jump": Awkward(
        '<flow id="f" end="120" period="9"><route edges="A0A1 A1B1 C1C2 C2B2"/>'
        '<stop edge="A1B1" endPos="50" duration="2" jump="5"/></flow>',
        shows='lane="C2B2_0"',
    ),
    "mesoscopic": Awkward(trips(), SIGNALS, {"mesosim": "true", "meso-interpolate-pos": "true"}),
    "mesoscopic queues": Awkward(
        stream(EAST, 'period="2"') + trips(),
        SIGNALS,
        {"mesosim": "true", "meso-interpolate-pos": "true", "meso-junction-control": "true"},
    ),
}


def meddle(sumo, draw):
    """Calls one setter on a random vehicle, as a host program might. Returns its name, or None if SUMO refused."""
    vehicle = sumo.vehicle
    if not (names := [name for name in vehicle.getIDList() if vehicle.getRoadID(name) in ROADS]):
        return None
    name, road = draw.choice(names), draw.choice(ROADS)
    here = vehicle.getRoadID(name)
    x, y = sumo.simulation.convert2D(road, draw.uniform(10, 270))

    def race():
        vehicle.setSpeedMode(name, 96)
        vehicle.setSpeed(name, draw.choice([0, 30, 45, -1]))

    def start_anew():
        route = f"anew{sumo.simulation.getTime()}"
        sumo.route.add(route, sumo.simulation.findRoute(here, road).edges)
        vehicle.setRouteID(name, route)

    def add(new):
        vehicle.add(new, "", departPos="random")
        vehicle.changeTarget(new, road)

    def replace():
        vehicle.remove(name)
        add(name)

    setters = {
        "setSpeed": race,
        "setSpeedFactor": lambda: vehicle.setSpeedFactor(name, draw.uniform(0.5, 3)),
        "setMaxSpeed": lambda: sumo.edge.setMaxSpeed(here, draw.uniform(5, 35)),
        "changeTarget": lambda: [
            vehicle.changeTarget(name, target) for target in draw.sample(ROADS, draw.randint(1, 2))
        ],
        "setRouteID": start_anew,
        "moveTo": lambda: vehicle.moveTo(name, f"{draw.choice(vehicle.getRoute(name))}_0", draw.uniform(10, 270)),
        "moveToXY": lambda: vehicle.moveToXY(name, road, 0, x, y, keepRoute=0),
        "moveToXY on the route": lambda: vehicle.moveToXY(name, "", 0, x, y, keepRoute=1),
        "moveToXY off the road": lambda: vehicle.moveToXY(name, "", 0, 150, 150, keepRoute=2),
        "setVehicleClass": lambda: vehicle.setVehicleClass(name, draw.choice(["bicycle", "bus"])),
        "setStop": lambda: vehicle.setStop(name, vehicle.getRoute(name)[-1], 100, duration=10, flags=1),
        "remove": lambda: vehicle.remove(name),
        "add": lambda: add(f"new{sumo.simulation.getTime()}"),
        "remove and add": replace,
    }
    setter = draw.choice(list(setters))
    try:
        setters[setter]()
    except sumo.TraCIException:
        return None
    return setter
