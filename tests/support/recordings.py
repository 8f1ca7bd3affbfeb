"""Recordings of small scenarios, and their cell events."""

import sumo_v2x
from sumo_v2x.network import rsus
from sumo_v2x.network.itinerary import CellLayout
from sumo_v2x.network.roads import RoadNet
from sumo_v2x.traffic.equipment import Equipment
from sumo_v2x.traffic.recording.format import Recording
from sumo_v2x.traffic.recording.playback import Playback
from sumo_v2x.traffic.tracker import Tracker
from tests.support.cities import flows

TRIPS = ("A0B0", "C1C2"), ("A1B1", "B1C1"), ("B0B1", "B2A2"), ("C1B1", "A1A0"), ("A2A1", "B0C0")
CROSSING = flows(*TRIPS, end=300)
SIGNALS = ("--default-junction-type", "traffic_light")
RSUS = ("A1", "B0", "B1", "B2", "C1")
LOCATION = 'netOffset="-400000,-5800000" projParameter="+proj=utm +zone=33 +ellps=WGS84 +datum=WGS84 +units=m +no_defs"'


def put_on_the_globe(city):
    """Near Berlin."""
    net = city.with_name("city.net.xml")
    net.write_text(net.read_text().replace(' projParameter="!"', "").replace('netOffset="0.00,0.00"', LOCATION))
    return city


def make_recording(path, folder, seconds, **more):
    return Recording(sumo_v2x.record(path, out=folder, duration=seconds, **more))


def playback_of(recording):
    return Playback(recording.path, recording.manifest)


def tracker_of(source, recording, names=RSUS):
    net = RoadNet(recording.net_file, inner_lanes=recording.manifest.inner_lanes)
    return Tracker(source, CellLayout(net, rsus.from_ids(net, list(names))), Equipment())


def events_of(recording, names=RSUS):
    playback = playback_of(recording)
    tracker, events = tracker_of(playback, recording, names), []
    while playback.getTime() < recording.end_s:
        playback.simulationStep()
        events += tracker.advance(playback.getTime())
    return events
