<?xml version="1.0" encoding="UTF-8"?>

<net version="1.20" junctionCornerDetail="5" limitTurnSpeed="5.50" xmlns:xsi="http://www.w3.org/2001/XMLSchema-instance" xsi:noNamespaceSchemaLocation="http://sumo.dlr.de/xsd/net_file.xsd">

    <location netOffset="0.00,0.00" convBoundary="0.00,0.00,500.00,500.00" origBoundary="0.00,0.00,500.00,500.00" projParameter="!"/>

    <edge id="A0A1" from="A0" to="A1" priority="-1">
        <lane id="A0A1_0" index="0" speed="12.50" length="250.00" shape="1.60,3.20 1.60,242.80"/>
    </edge>
    <edge id="A0B0" from="A0" to="B0" priority="-1">
        <lane id="A0B0_0" index="0" speed="12.50" length="250.00" shape="3.20,-1.60 242.80,-1.60"/>
    </edge>
    <edge id="A1A0" from="A1" to="A0" priority="-1">
        <lane id="A1A0_0" index="0" speed="12.50" length="250.00" shape="-1.60,242.80 -1.60,3.20"/>
    </edge>
    <edge id="A1A2" from="A1" to="A2" priority="-1">
        <lane id="A1A2_0" index="0" speed="12.50" length="250.00" shape="1.60,257.20 1.60,496.80"/>
    </edge>
    <edge id="A1B1" from="A1" to="B1" priority="-1">
        <lane id="A1B1_0" index="0" speed="12.50" length="250.00" shape="7.20,248.40 242.80,248.40"/>
    </edge>
    <edge id="A2A1" from="A2" to="A1" priority="-1">
        <lane id="A2A1_0" index="0" speed="12.50" length="250.00" shape="-1.60,496.80 -1.60,257.20"/>
    </edge>
    <edge id="A2B2" from="A2" to="B2" priority="-1">
        <lane id="A2B2_0" index="0" speed="12.50" length="250.00" shape="3.20,498.40 242.80,498.40"/>
    </edge>
    <edge id="B0A0" from="B0" to="A0" priority="-1">
        <lane id="B0A0_0" index="0" speed="12.50" length="250.00" shape="242.80,1.60 3.20,1.60"/>
    </edge>
    <edge id="B0B1" from="B0" to="B1" priority="-1">
        <lane id="B0B1_0" index="0" speed="12.50" length="250.00" shape="251.60,7.20 251.60,242.80"/>
    </edge>
    <edge id="B0C0" from="B0" to="C0" priority="-1">
        <lane id="B0C0_0" index="0" speed="12.50" length="250.00" shape="257.20,-1.60 496.80,-1.60"/>
    </edge>
    <edge id="B1A1" from="B1" to="A1" priority="-1">
        <lane id="B1A1_0" index="0" speed="12.50" length="250.00" shape="242.80,251.60 7.20,251.60"/>
    </edge>
    <edge id="B1B0" from="B1" to="B0" priority="-1">
        <lane id="B1B0_0" index="0" speed="12.50" length="250.00" shape="248.40,242.80 248.40,7.20"/>
    </edge>
    <edge id="B1B2" from="B1" to="B2" priority="-1">
        <lane id="B1B2_0" index="0" speed="12.50" length="250.00" shape="251.60,257.20 251.60,492.80"/>
    </edge>
    <edge id="B1C1" from="B1" to="C1" priority="-1">
        <lane id="B1C1_0" index="0" speed="12.50" length="250.00" shape="257.20,248.40 492.80,248.40"/>
    </edge>
    <edge id="B2A2" from="B2" to="A2" priority="-1">
        <lane id="B2A2_0" index="0" speed="12.50" length="250.00" shape="242.80,501.60 3.20,501.60"/>
    </edge>
    <edge id="B2B1" from="B2" to="B1" priority="-1">
        <lane id="B2B1_0" index="0" speed="12.50" length="250.00" shape="248.40,492.80 248.40,257.20"/>
    </edge>
    <edge id="B2C2" from="B2" to="C2" priority="-1">
        <lane id="B2C2_0" index="0" speed="12.50" length="250.00" shape="257.20,498.40 496.80,498.40"/>
    </edge>
    <edge id="C0B0" from="C0" to="B0" priority="-1">
        <lane id="C0B0_0" index="0" speed="12.50" length="250.00" shape="496.80,1.60 257.20,1.60"/>
    </edge>
    <edge id="C0C1" from="C0" to="C1" priority="-1">
        <lane id="C0C1_0" index="0" speed="12.50" length="250.00" shape="501.60,3.20 501.60,242.80"/>
    </edge>
    <edge id="C1B1" from="C1" to="B1" priority="-1">
        <lane id="C1B1_0" index="0" speed="12.50" length="250.00" shape="492.80,251.60 257.20,251.60"/>
    </edge>
    <edge id="C1C0" from="C1" to="C0" priority="-1">
        <lane id="C1C0_0" index="0" speed="12.50" length="250.00" shape="498.40,242.80 498.40,3.20"/>
    </edge>
    <edge id="C1C2" from="C1" to="C2" priority="-1">
        <lane id="C1C2_0" index="0" speed="12.50" length="250.00" shape="501.60,257.20 501.60,496.80"/>
    </edge>
    <edge id="C2B2" from="C2" to="B2" priority="-1">
        <lane id="C2B2_0" index="0" speed="12.50" length="250.00" shape="496.80,501.60 257.20,501.60"/>
    </edge>
    <edge id="C2C1" from="C2" to="C1" priority="-1">
        <lane id="C2C1_0" index="0" speed="12.50" length="250.00" shape="498.40,496.80 498.40,257.20"/>
    </edge>

    <junction id="A0" type="unregulated" x="0.00" y="0.00" incLanes="A1A0_0 B0A0_0" intLanes="" shape="-3.20,3.20 3.20,3.20 3.20,-3.20 -0.36,-2.49 -1.60,-1.60 -2.49,-0.36 -3.02,1.24"/>
    <junction id="A1" type="unregulated" x="0.00" y="250.00" incLanes="A2A1_0 B1A1_0 A0A1_0" intLanes="" shape="-3.20,257.20 3.20,257.20 3.64,254.98 4.20,254.20 4.98,253.64 5.98,253.31 7.20,253.20 7.20,246.80 4.98,246.36 4.20,245.80 3.64,245.02 3.31,244.02 3.20,242.80 -3.20,242.80"/>
    <junction id="A2" type="unregulated" x="0.00" y="500.00" incLanes="B2A2_0 A1A2_0" intLanes="" shape="3.20,503.20 3.20,496.80 -3.20,496.80 -2.49,500.36 -1.60,501.60 -0.36,502.49 1.24,503.02"/>
    <junction id="B0" type="unregulated" x="250.00" y="0.00" incLanes="B1B0_0 C0B0_0 A0B0_0" intLanes="" shape="246.80,7.20 253.20,7.20 253.64,4.98 254.20,4.20 254.98,3.64 255.98,3.31 257.20,3.20 257.20,-3.20 242.80,-3.20 242.80,3.20 245.02,3.64 245.80,4.20 246.36,4.98 246.69,5.98"/>
    <junction id="B1" type="unregulated" x="250.00" y="250.00" incLanes="B2B1_0 C1B1_0 B0B1_0 A1B1_0" intLanes="" shape="246.80,257.20 253.20,257.20 253.64,254.98 254.20,254.20 254.98,253.64 255.98,253.31 257.20,253.20 257.20,246.80 254.98,246.36 254.20,245.80 253.64,245.02 253.31,244.02 253.20,242.80 246.80,242.80 246.36,245.02 245.80,245.80 245.02,246.36 244.02,246.69 242.80,246.80 242.80,253.20 245.02,253.64 245.80,254.20 246.36,254.98 246.69,255.98"/>
    <junction id="B2" type="unregulated" x="250.00" y="500.00" incLanes="C2B2_0 B1B2_0 A2B2_0" intLanes="" shape="257.20,503.20 257.20,496.80 254.98,496.36 254.20,495.80 253.64,495.02 253.31,494.02 253.20,492.80 246.80,492.80 246.36,495.02 245.80,495.80 245.02,496.36 244.02,496.69 242.80,496.80 242.80,503.20"/>
    <junction id="C0" type="unregulated" x="500.00" y="0.00" incLanes="C1C0_0 B0C0_0" intLanes="" shape="496.80,3.20 503.20,3.20 502.49,-0.36 501.60,-1.60 500.36,-2.49 498.76,-3.02 496.80,-3.20"/>
    <junction id="C1" type="unregulated" x="500.00" y="250.00" incLanes="C2C1_0 C0C1_0 B1C1_0" intLanes="" shape="496.80,257.20 503.20,257.20 503.20,242.80 496.80,242.80 496.36,245.02 495.80,245.80 495.02,246.36 494.02,246.69 492.80,246.80 492.80,253.20 495.02,253.64 495.80,254.20 496.36,254.98 496.69,255.98"/>
    <junction id="C2" type="unregulated" x="500.00" y="500.00" incLanes="C1C2_0 B2C2_0" intLanes="" shape="503.20,496.80 496.80,496.80 496.80,503.20 500.36,502.49 501.60,501.60 502.49,500.36 503.02,498.76"/>

    <connection from="A0A1" to="A1B1" fromLane="0" toLane="0" dir="r" state="M"/>
    <connection from="A0A1" to="A1A2" fromLane="0" toLane="0" dir="s" state="M"/>
    <connection from="A0B0" to="B0C0" fromLane="0" toLane="0" dir="s" state="M"/>
    <connection from="A0B0" to="B0B1" fromLane="0" toLane="0" dir="l" state="M"/>
    <connection from="A1A0" to="A0B0" fromLane="0" toLane="0" dir="l" state="M"/>
    <connection from="A1A2" to="A2B2" fromLane="0" toLane="0" dir="r" state="M"/>
    <connection from="A1B1" to="B1B0" fromLane="0" toLane="0" dir="r" state="M"/>
    <connection from="A1B1" to="B1C1" fromLane="0" toLane="0" dir="s" state="M"/>
    <connection from="A1B1" to="B1B2" fromLane="0" toLane="0" dir="l" state="M"/>
    <connection from="A2A1" to="A1A0" fromLane="0" toLane="0" dir="s" state="M"/>
    <connection from="A2A1" to="A1B1" fromLane="0" toLane="0" dir="l" state="M"/>
    <connection from="A2B2" to="B2B1" fromLane="0" toLane="0" dir="r" state="M"/>
    <connection from="A2B2" to="B2C2" fromLane="0" toLane="0" dir="s" state="M"/>
    <connection from="B0A0" to="A0A1" fromLane="0" toLane="0" dir="r" state="M"/>
    <connection from="B0B1" to="B1C1" fromLane="0" toLane="0" dir="r" state="M"/>
    <connection from="B0B1" to="B1B2" fromLane="0" toLane="0" dir="s" state="M"/>
    <connection from="B0B1" to="B1A1" fromLane="0" toLane="0" dir="l" state="M"/>
    <connection from="B0C0" to="C0C1" fromLane="0" toLane="0" dir="l" state="M"/>
    <connection from="B1A1" to="A1A2" fromLane="0" toLane="0" dir="r" state="M"/>
    <connection from="B1A1" to="A1A0" fromLane="0" toLane="0" dir="l" state="M"/>
    <connection from="B1B0" to="B0A0" fromLane="0" toLane="0" dir="r" state="M"/>
    <connection from="B1B0" to="B0C0" fromLane="0" toLane="0" dir="l" state="M"/>
    <connection from="B1B2" to="B2C2" fromLane="0" toLane="0" dir="r" state="M"/>
    <connection from="B1B2" to="B2A2" fromLane="0" toLane="0" dir="l" state="M"/>
    <connection from="B1C1" to="C1C0" fromLane="0" toLane="0" dir="r" state="M"/>
    <connection from="B1C1" to="C1C2" fromLane="0" toLane="0" dir="l" state="M"/>
    <connection from="B2A2" to="A2A1" fromLane="0" toLane="0" dir="l" state="M"/>
    <connection from="B2B1" to="B1A1" fromLane="0" toLane="0" dir="r" state="M"/>
    <connection from="B2B1" to="B1B0" fromLane="0" toLane="0" dir="s" state="M"/>
    <connection from="B2B1" to="B1C1" fromLane="0" toLane="0" dir="l" state="M"/>
    <connection from="B2C2" to="C2C1" fromLane="0" toLane="0" dir="r" state="M"/>
    <connection from="C0B0" to="B0B1" fromLane="0" toLane="0" dir="r" state="M"/>
    <connection from="C0B0" to="B0A0" fromLane="0" toLane="0" dir="s" state="M"/>
    <connection from="C0C1" to="C1C2" fromLane="0" toLane="0" dir="s" state="M"/>
    <connection from="C0C1" to="C1B1" fromLane="0" toLane="0" dir="l" state="M"/>
    <connection from="C1B1" to="B1B2" fromLane="0" toLane="0" dir="r" state="M"/>
    <connection from="C1B1" to="B1A1" fromLane="0" toLane="0" dir="s" state="M"/>
    <connection from="C1B1" to="B1B0" fromLane="0" toLane="0" dir="l" state="M"/>
    <connection from="C1C0" to="C0B0" fromLane="0" toLane="0" dir="r" state="M"/>
    <connection from="C1C2" to="C2B2" fromLane="0" toLane="0" dir="l" state="M"/>
    <connection from="C2B2" to="B2A2" fromLane="0" toLane="0" dir="s" state="M"/>
    <connection from="C2B2" to="B2B1" fromLane="0" toLane="0" dir="l" state="M"/>
    <connection from="C2C1" to="C1B1" fromLane="0" toLane="0" dir="r" state="M"/>
    <connection from="C2C1" to="C1C0" fromLane="0" toLane="0" dir="s" state="M"/>

</net>
