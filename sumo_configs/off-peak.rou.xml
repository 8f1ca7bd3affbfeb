<?xml version="1.0" encoding="UTF-8"?>
<routes>
    <routeDistribution id="left0">
        <route id="left0.0" edges="left0A0 A0bottom0" probability="100"/>
        <route id="left0.1" edges="left0A0 A0B0 B0bottom1" probability="65"/>
        <route id="left0.2" edges="left0A0 A0B0 B0C0 C0bottom2" probability="42"/>
        <route id="left0.3" edges="left0A0 A0B0 B0C0 C0right0" probability="138"/>
        <route id="left0.4" edges="left0A0 A0B0 B0C0 C0C1 C1right1" probability="6"/>
        <route id="left0.5" edges="left0A0 A0B0 B0C0 C0C1 C1C2 C2right2" probability="4"/>
        <route id="left0.6" edges="left0A0 A0B0 B0C0 C0C1 C1C2 C2top2" probability="13"/>
        <route id="left0.7" edges="left0A0 A0B0 B0C0 C0C1 C1C2 C2B2 B2top1" probability="1"/>
        <route id="left0.8" edges="left0A0 A0B0 B0C0 C0C1 C1C2 C2B2 B2A2 A2left2" probability="2"/>
        <route id="left0.9" edges="left0A0 A0B0 B0C0 C0C1 C1B1 B1B2 B2C2 C2right2" probability="1"/>
        <route id="left0.10" edges="left0A0 A0B0 B0C0 C0C1 C1B1 B1A1 A1A2 A2top0" probability="1"/>
        <route id="left0.11" edges="left0A0 A0B0 B0C0 C0C1 C1B1 B1A1 A1left1" probability="2"/>
        <route id="left0.12" edges="left0A0 A0B0 B0C0 C0C1 C1B1 B1B0 B0bottom1" probability="1"/>
        <route id="left0.13" edges="left0A0 A0B0 B0B1 B1C1 C1C0 C0bottom2" probability="1"/>
        <route id="left0.14" edges="left0A0 A0B0 B0B1 B1C1 C1C0 C0right0" probability="1"/>
        <route id="left0.15" edges="left0A0 A0B0 B0B1 B1C1 C1right1" probability="6"/>
        <route id="left0.16" edges="left0A0 A0B0 B0B1 B1C1 C1C2 C2top2" probability="1"/>
        <route id="left0.17" edges="left0A0 A0B0 B0B1 B1C1 C1C2 C2B2 B2top1" probability="1"/>
        <route id="left0.18" edges="left0A0 A0B0 B0B1 B1B2 B2C2 C2C1 C1C0 C0right0" probability="1"/>
        <route id="left0.19" edges="left0A0 A0B0 B0B1 B1B2 B2C2 C2right2" probability="4"/>
        <route id="left0.20" edges="left0A0 A0B0 B0B1 B1B2 B2C2 C2top2" probability="1"/>
        <route id="left0.21" edges="left0A0 A0B0 B0B1 B1B2 B2top1" probability="21"/>
        <route id="left0.22" edges="left0A0 A0B0 B0B1 B1B2 B2A2 A2top0" probability="1"/>
        <route id="left0.23" edges="left0A0 A0B0 B0B1 B1B2 B2A2 A2left2" probability="3"/>
        <route id="left0.24" edges="left0A0 A0B0 B0B1 B1B2 B2A2 A2A1 A1B1 B1C1 C1right1" probability="1"/>
        <route id="left0.25" edges="left0A0 A0B0 B0B1 B1A1 A1A2 A2top0" probability="2"/>
        <route id="left0.26" edges="left0A0 A0B0 B0B1 B1A1 A1left1" probability="4"/>
        <route id="left0.27" edges="left0A0 A0B0 B0B1 B1A1 A1A0 A0bottom0" probability="1"/>
        <route id="left0.28" edges="left0A0 A0A1 A1B1 B1B0 B0A0 A0bottom0" probability="1"/>
        <route id="left0.29" edges="left0A0 A0A1 A1B1 B1B0 B0bottom1" probability="2"/>
        <route id="left0.30" edges="left0A0 A0A1 A1B1 B1C1 C1C0 C0bottom2" probability="2"/>
        <route id="left0.31" edges="left0A0 A0A1 A1B1 B1C1 C1right1" probability="6"/>
        <route id="left0.32" edges="left0A0 A0A1 A1B1 B1C1 C1C2 C2right2" probability="1"/>
        <route id="left0.33" edges="left0A0 A0A1 A1B1 B1C1 C1C2 C2top2" probability="1"/>
        <route id="left0.34" edges="left0A0 A0A1 A1B1 B1B2 B2top1" probability="1"/>
        <route id="left0.35" edges="left0A0 A0A1 A1B1 B1B2 B2A2 A2left2" probability="1"/>
        <route id="left0.36" edges="left0A0 A0A1 A1A2 A2B2 B2B1 B1B0 B0bottom1" probability="1"/>
        <route id="left0.37" edges="left0A0 A0A1 A1A2 A2B2 B2B1 B1C1 C1right1" probability="1"/>
        <route id="left0.38" edges="left0A0 A0A1 A1A2 A2B2 B2C2 C2C1 C1C0 C0right0" probability="1"/>
        <route id="left0.39" edges="left0A0 A0A1 A1A2 A2B2 B2C2 C2right2" probability="4"/>
        <route id="left0.40" edges="left0A0 A0A1 A1A2 A2B2 B2C2 C2top2" probability="1"/>
        <route id="left0.41" edges="left0A0 A0A1 A1A2 A2B2 B2top1" probability="1"/>
        <route id="left0.42" edges="left0A0 A0A1 A1A2 A2top0" probability="32"/>
        <route id="left0.43" edges="left0A0 A0A1 A1A2 A2left2" probability="8"/>
        <route id="left0.44" edges="left0A0 A0A1 A1left1" probability="11"/>
    </routeDistribution>
    <flow id="left0" route="left0" begin="0.000" end="3600.000" period="exp(0.1200)" departLane="best" departSpeed="max"/>
    <routeDistribution id="bottom0">
        <route id="bottom0.0" edges="bottom0A0 A0B0 B0bottom1" probability="20"/>
        <route id="bottom0.1" edges="bottom0A0 A0B0 B0C0 C0bottom2" probability="13"/>
        <route id="bottom0.2" edges="bottom0A0 A0B0 B0C0 C0right0" probability="42"/>
        <route id="bottom0.3" edges="bottom0A0 A0B0 B0C0 C0C1 C1right1" probability="2"/>
        <route id="bottom0.4" edges="bottom0A0 A0B0 B0C0 C0C1 C1C2 C2right2" probability="1"/>
        <route id="bottom0.5" edges="bottom0A0 A0B0 B0C0 C0C1 C1C2 C2top2" probability="4"/>
        <route id="bottom0.6" edges="bottom0A0 A0B0 B0C0 C0C1 C1C2 C2B2 B2B1 B1C1 C1right1" probability="1"/>
        <route id="bottom0.7" edges="bottom0A0 A0B0 B0C0 C0C1 C1B1 B1B2 B2A2 A2left2" probability="1"/>
        <route id="bottom0.8" edges="bottom0A0 A0B0 B0C0 C0C1 C1B1 B1A1 A1A0 A0bottom0" probability="1"/>
        <route id="bottom0.9" edges="bottom0A0 A0B0 B0B1 B1C1 C1C0 C0B0 B0A0 A0bottom0" probability="1"/>
        <route id="bottom0.10" edges="bottom0A0 A0B0 B0B1 B1C1 C1right1" probability="2"/>
        <route id="bottom0.11" edges="bottom0A0 A0B0 B0B1 B1B2 B2C2 C2right2" probability="2"/>
        <route id="bottom0.12" edges="bottom0A0 A0B0 B0B1 B1B2 B2top1" probability="6"/>
        <route id="bottom0.13" edges="bottom0A0 A0B0 B0B1 B1B2 B2A2 A2left2" probability="1"/>
        <route id="bottom0.14" edges="bottom0A0 A0B0 B0B1 B1A1 A1A2 A2left2" probability="1"/>
        <route id="bottom0.15" edges="bottom0A0 A0B0 B0B1 B1A1 A1left1" probability="2"/>
        <route id="bottom0.16" edges="bottom0A0 A0A1 A1B1 B1B0 B0A0 A0left0" probability="2"/>
        <route id="bottom0.17" edges="bottom0A0 A0A1 A1B1 B1B0 B0A0 A0bottom0" probability="1"/>
        <route id="bottom0.18" edges="bottom0A0 A0A1 A1B1 B1B0 B0bottom1" probability="8"/>
        <route id="bottom0.19" edges="bottom0A0 A0A1 A1B1 B1B0 B0C0 C0right0" probability="2"/>
        <route id="bottom0.20" edges="bottom0A0 A0A1 A1B1 B1C1 C1C0 C0B0 B0A0 A0left0" probability="1"/>
        <route id="bottom0.21" edges="bottom0A0 A0A1 A1B1 B1C1 C1C0 C0B0 B0A0 A0bottom0" probability="1"/>
        <route id="bottom0.22" edges="bottom0A0 A0A1 A1B1 B1C1 C1C0 C0bottom2" probability="6"/>
        <route id="bottom0.23" edges="bottom0A0 A0A1 A1B1 B1C1 C1C0 C0right0" probability="1"/>
        <route id="bottom0.24" edges="bottom0A0 A0A1 A1B1 B1C1 C1right1" probability="27"/>
        <route id="bottom0.25" edges="bottom0A0 A0A1 A1B1 B1C1 C1C2 C2right2" probability="1"/>
        <route id="bottom0.26" edges="bottom0A0 A0A1 A1B1 B1C1 C1C2 C2top2" probability="4"/>
        <route id="bottom0.27" edges="bottom0A0 A0A1 A1B1 B1C1 C1C2 C2B2 B2A2 A2left2" probability="1"/>
        <route id="bottom0.28" edges="bottom0A0 A0A1 A1B1 B1B2 B2C2 C2right2" probability="1"/>
        <route id="bottom0.29" edges="bottom0A0 A0A1 A1B1 B1B2 B2C2 C2top2" probability="1"/>
        <route id="bottom0.30" edges="bottom0A0 A0A1 A1B1 B1B2 B2top1" probability="6"/>
        <route id="bottom0.31" edges="bottom0A0 A0A1 A1B1 B1B2 B2A2 A2left2" probability="1"/>
        <route id="bottom0.32" edges="bottom0A0 A0A1 A1B1 B1B2 B2A2 A2A1 A1A0 A0bottom0" probability="1"/>
        <route id="bottom0.33" edges="bottom0A0 A0A1 A1A2 A2B2 B2B1 B1A1 A1left1" probability="1"/>
        <route id="bottom0.34" edges="bottom0A0 A0A1 A1A2 A2B2 B2B1 B1A1 A1A0 A0bottom0" probability="1"/>
        <route id="bottom0.35" edges="bottom0A0 A0A1 A1A2 A2B2 B2B1 B1B0 B0A0 A0left0" probability="1"/>
        <route id="bottom0.36" edges="bottom0A0 A0A1 A1A2 A2B2 B2B1 B1B0 B0bottom1" probability="4"/>
        <route id="bottom0.37" edges="bottom0A0 A0A1 A1A2 A2B2 B2B1 B1B0 B0C0 C0right0" probability="1"/>
        <route id="bottom0.38" edges="bottom0A0 A0A1 A1A2 A2B2 B2B1 B1C1 C1right1" probability="1"/>
        <route id="bottom0.39" edges="bottom0A0 A0A1 A1A2 A2B2 B2C2 C2C1 C1B1 B1A1 A1left1" probability="1"/>
        <route id="bottom0.40" edges="bottom0A0 A0A1 A1A2 A2B2 B2C2 C2C1 C1C0 C0bottom2" probability="3"/>
        <route id="bottom0.41" edges="bottom0A0 A0A1 A1A2 A2B2 B2C2 C2C1 C1C0 C0right0" probability="1"/>
        <route id="bottom0.42" edges="bottom0A0 A0A1 A1A2 A2B2 B2C2 C2right2" probability="17"/>
        <route id="bottom0.43" edges="bottom0A0 A0A1 A1A2 A2B2 B2C2 C2top2" probability="5"/>
        <route id="bottom0.44" edges="bottom0A0 A0A1 A1A2 A2B2 B2top1" probability="6"/>
        <route id="bottom0.45" edges="bottom0A0 A0A1 A1A2 A2top0" probability="138"/>
        <route id="bottom0.46" edges="bottom0A0 A0A1 A1A2 A2left2" probability="32"/>
        <route id="bottom0.47" edges="bottom0A0 A0A1 A1left1" probability="48"/>
        <route id="bottom0.48" edges="bottom0A0 A0left0" probability="75"/>
    </routeDistribution>
    <flow id="bottom0" route="bottom0" begin="0.000" end="3600.000" period="exp(0.0825)" departLane="best" departSpeed="max"/>
    <routeDistribution id="left1">
        <route id="left1.0" edges="left1A1 A1A0 A0left0" probability="20"/>
        <route id="left1.1" edges="left1A1 A1A0 A0bottom0" probability="65"/>
        <route id="left1.2" edges="left1A1 A1A0 A0B0 B0bottom1" probability="3"/>
        <route id="left1.3" edges="left1A1 A1A0 A0B0 B0C0 C0bottom2" probability="2"/>
        <route id="left1.4" edges="left1A1 A1A0 A0B0 B0C0 C0right0" probability="7"/>
        <route id="left1.5" edges="left1A1 A1A0 A0B0 B0C0 C0C1 C1C2 C2top2" probability="1"/>
        <route id="left1.6" edges="left1A1 A1A0 A0B0 B0B1 B1B2 B2top1" probability="1"/>
        <route id="left1.7" edges="left1A1 A1A0 A0B0 B0B1 B1B2 B2A2 A2left2" probability="1"/>
        <route id="left1.8" edges="left1A1 A1B1 B1B0 B0A0 A0A1 A1B1 B1C1 C1right1" probability="1"/>
        <route id="left1.9" edges="left1A1 A1B1 B1B0 B0A0 A0A1 A1A2 A2top0" probability="1"/>
        <route id="left1.10" edges="left1A1 A1B1 B1B0 B0A0 A0A1 A1A2 A2left2" probability="1"/>
        <route id="left1.11" edges="left1A1 A1B1 B1B0 B0A0 A0left0" probability="8"/>
        <route id="left1.12" edges="left1A1 A1B1 B1B0 B0A0 A0bottom0" probability="2"/>
        <route id="left1.13" edges="left1A1 A1B1 B1B0 B0bottom1" probability="43"/>
        <route id="left1.14" edges="left1A1 A1B1 B1B0 B0C0 C0bottom2" probability="2"/>
        <route id="left1.15" edges="left1A1 A1B1 B1B0 B0C0 C0right0" probability="6"/>
        <route id="left1.16" edges="left1A1 A1B1 B1B0 B0C0 C0C1 C1C2 C2top2" probability="1"/>
        <route id="left1.17" edges="left1A1 A1B1 B1C1 C1C0 C0B0 B0B1 B1C1 C1right1" probability="1"/>
        <route id="left1.18" edges="left1A1 A1B1 B1C1 C1C0 C0B0 B0B1 B1B2 B2top1" probability="1"/>
        <route id="left1.19" edges="left1A1 A1B1 B1C1 C1C0 C0B0 B0A0 A0A1 A1A2 A2top0" probability="1"/>
        <route id="left1.20" edges="left1A1 A1B1 B1C1 C1C0 C0B0 B0A0 A0left0" probability="4"/>
        <route id="left1.21" edges="left1A1 A1B1 B1C1 C1C0 C0B0 B0A0 A0bottom0" probability="1"/>
        <route id="left1.22" edges="left1A1 A1B1 B1C1 C1C0 C0B0 B0bottom1" probability="1"/>
        <route id="left1.23" edges="left1A1 A1B1 B1C1 C1C0 C0bottom2" probability="27"/>
        <route id="left1.24" edges="left1A1 A1B1 B1C1 C1C0 C0right0" probability="6"/>
        <route id="left1.25" edges="left1A1 A1B1 B1C1 C1right1" probability="137"/>
        <route id="left1.26" edges="left1A1 A1B1 B1C1 C1C2 C2right2" probability="6"/>
        <route id="left1.27" edges="left1A1 A1B1 B1C1 C1C2 C2top2" probability="21"/>
        <route id="left1.28" edges="left1A1 A1B1 B1C1 C1C2 C2B2 B2top1" probability="1"/>
        <route id="left1.29" edges="left1A1 A1B1 B1C1 C1C2 C2B2 B2A2 A2left2" probability="2"/>
        <route id="left1.30" edges="left1A1 A1B1 B1C1 C1C2 C2B2 B2A2 A2A1 A1A0 A0bottom0" probability="1"/>
        <route id="left1.31" edges="left1A1 A1B1 B1C1 C1C2 C2B2 B2B1 B1B0 B0A0 A0bottom0" probability="1"/>
        <route id="left1.32" edges="left1A1 A1B1 B1B2 B2C2 C2C1 C1C0 C0bottom2" probability="2"/>
        <route id="left1.33" edges="left1A1 A1B1 B1B2 B2C2 C2right2" probability="7"/>
        <route id="left1.34" edges="left1A1 A1B1 B1B2 B2C2 C2top2" probability="1"/>
        <route id="left1.35" edges="left1A1 A1B1 B1B2 B2top1" probability="32"/>
        <route id="left1.36" edges="left1A1 A1B1 B1B2 B2A2 A2top0" probability="1"/>
        <route id="left1.37" edges="left1A1 A1B1 B1B2 B2A2 A2left2" probability="5"/>
        <route id="left1.38" edges="left1A1 A1B1 B1B2 B2A2 A2A1 A1A0 A0bottom0" probability="1"/>
        <route id="left1.39" edges="left1A1 A1A2 A2B2 B2B1 B1A1 A1left1" probability="1"/>
        <route id="left1.40" edges="left1A1 A1A2 A2B2 B2B1 B1B0 B0bottom1" probability="2"/>
        <route id="left1.41" edges="left1A1 A1A2 A2B2 B2C2 C2C1 C1B1 B1A1 A1left1" probability="1"/>
        <route id="left1.42" edges="left1A1 A1A2 A2B2 B2C2 C2C1 C1C0 C0B0 B0A0 A0bottom0" probability="1"/>
        <route id="left1.43" edges="left1A1 A1A2 A2B2 B2C2 C2right2" probability="6"/>
        <route id="left1.44" edges="left1A1 A1A2 A2B2 B2C2 C2top2" probability="2"/>
        <route id="left1.45" edges="left1A1 A1A2 A2B2 B2top1" probability="2"/>
        <route id="left1.46" edges="left1A1 A1A2 A2top0" probability="49"/>
        <route id="left1.47" edges="left1A1 A1A2 A2left2" probability="11"/>
    </routeDistribution>
    <flow id="left1" route="left1" begin="0.000" end="3600.000" period="exp(0.0600)" departLane="best" departSpeed="max"/>
    <routeDistribution id="left2">
        <route id="left2.0" edges="left2A2 A2A1 A1left1" probability="20"/>
        <route id="left2.1" edges="left2A2 A2A1 A1A0 A0left0" probability="13"/>
        <route id="left2.2" edges="left2A2 A2A1 A1A0 A0bottom0" probability="42"/>
        <route id="left2.3" edges="left2A2 A2A1 A1A0 A0B0 B0bottom1" probability="2"/>
        <route id="left2.4" edges="left2A2 A2A1 A1A0 A0B0 B0C0 C0bottom2" probability="2"/>
        <route id="left2.5" edges="left2A2 A2A1 A1A0 A0B0 B0C0 C0right0" probability="4"/>
        <route id="left2.6" edges="left2A2 A2A1 A1A0 A0B0 B0C0 C0C1 C1B1 B1B2 B2top1" probability="1"/>
        <route id="left2.7" edges="left2A2 A2A1 A1A0 A0B0 B0B1 B1B2 B2C2 C2right2" probability="1"/>
        <route id="left2.8" edges="left2A2 A2A1 A1B1 B1B0 B0bottom1" probability="2"/>
        <route id="left2.9" edges="left2A2 A2A1 A1B1 B1B0 B0C0 C0right0" probability="1"/>
        <route id="left2.10" edges="left2A2 A2A1 A1B1 B1C1 C1C0 C0B0 B0bottom1" probability="1"/>
        <route id="left2.11" edges="left2A2 A2A1 A1B1 B1C1 C1C0 C0bottom2" probability="1"/>
        <route id="left2.12" edges="left2A2 A2A1 A1B1 B1C1 C1right1" probability="6"/>
        <route id="left2.13" edges="left2A2 A2A1 A1B1 B1C1 C1C2 C2top2" probability="1"/>
        <route id="left2.14" edges="left2A2 A2A1 A1B1 B1B2 B2top1" probability="2"/>
        <route id="left2.15" edges="left2A2 A2A1 A1B1 B1B2 B2A2 A2A1 A1B1 B1B0 B0bottom1" probability="1"/>
        <route id="left2.16" edges="left2A2 A2B2 B2B1 B1A1 A1A2 A2B2 B2B1 B1B0 B0bottom1" probability="1"/>
        <route id="left2.17" edges="left2A2 A2B2 B2B1 B1A1 A1A2 A2top0" probability="2"/>
        <route id="left2.18" edges="left2A2 A2B2 B2B1 B1A1 A1left1" probability="8"/>
        <route id="left2.19" edges="left2A2 A2B2 B2B1 B1A1 A1A0 A0bottom0" probability="2"/>
        <route id="left2.20" edges="left2A2 A2B2 B2B1 B1B0 B0A0 A0A1 A1A2 A2top0" probability="1"/>
        <route id="left2.21" edges="left2A2 A2B2 B2B1 B1B0 B0A0 A0A1 A1A2 A2left2" probability="1"/>
        <route id="left2.22" edges="left2A2 A2B2 B2B1 B1B0 B0A0 A0left0" probability="6"/>
        <route id="left2.23" edges="left2A2 A2B2 B2B1 B1B0 B0A0 A0bottom0" probability="1"/>
        <route id="left2.24" edges="left2A2 A2B2 B2B1 B1B0 B0bottom1" probability="27"/>
        <route id="left2.25" edges="left2A2 A2B2 B2B1 B1B0 B0C0 C0bottom2" probability="2"/>
        <route id="left2.26" edges="left2A2 A2B2 B2B1 B1B0 B0C0 C0right0" probability="4"/>
        <route id="left2.27" edges="left2A2 A2B2 B2B1 B1C1 C1C0 C0bottom2" probability="1"/>
        <route id="left2.28" edges="left2A2 A2B2 B2B1 B1C1 C1C0 C0right0" probability="1"/>
        <route id="left2.29" edges="left2A2 A2B2 B2B1 B1C1 C1right1" probability="6"/>
        <route id="left2.30" edges="left2A2 A2B2 B2B1 B1C1 C1C2 C2top2" probability="2"/>
        <route id="left2.31" edges="left2A2 A2B2 B2C2 C2C1 C1B1 B1B2 B2top1" probability="1"/>
        <route id="left2.32" edges="left2A2 A2B2 B2C2 C2C1 C1B1 B1B2 B2A2 A2left2" probability="1"/>
        <route id="left2.33" edges="left2A2 A2B2 B2C2 C2C1 C1B1 B1A1 A1A2 A2top0" probability="1"/>
        <route id="left2.34" edges="left2A2 A2B2 B2C2 C2C1 C1B1 B1A1 A1left1" probability="3"/>
        <route id="left2.35" edges="left2A2 A2B2 B2C2 C2C1 C1B1 B1A1 A1A0 A0bottom0" probability="1"/>
        <route id="left2.36" edges="left2A2 A2B2 B2C2 C2C1 C1B1 B1B0 B0bottom1" probability="1"/>
        <route id="left2.37" edges="left2A2 A2B2 B2C2 C2C1 C1C0 C0B0 B0B1 B1B2 B2top1" probability="1"/>
        <route id="left2.38" edges="left2A2 A2B2 B2C2 C2C1 C1C0 C0B0 B0A0 A0A1 A1A2 A2top0" probability="1"/>
        <route id="left2.39" edges="left2A2 A2B2 B2C2 C2C1 C1C0 C0B0 B0A0 A0left0" probability="2"/>
        <route id="left2.40" edges="left2A2 A2B2 B2C2 C2C1 C1C0 C0B0 B0A0 A0bottom0" probability="1"/>
        <route id="left2.41" edges="left2A2 A2B2 B2C2 C2C1 C1C0 C0B0 B0bottom1" probability="1"/>
        <route id="left2.42" edges="left2A2 A2B2 B2C2 C2C1 C1C0 C0bottom2" probability="18"/>
        <route id="left2.43" edges="left2A2 A2B2 B2C2 C2C1 C1C0 C0right0" probability="4"/>
        <route id="left2.44" edges="left2A2 A2B2 B2C2 C2C1 C1right1" probability="6"/>
        <route id="left2.45" edges="left2A2 A2B2 B2C2 C2right2" probability="138"/>
        <route id="left2.46" edges="left2A2 A2B2 B2C2 C2top2" probability="31"/>
        <route id="left2.47" edges="left2A2 A2B2 B2top1" probability="49"/>
        <route id="left2.48" edges="left2A2 A2top0" probability="75"/>
    </routeDistribution>
    <flow id="left2" route="left2" begin="0.000" end="3600.000" period="exp(0.1050)" departLane="best" departSpeed="max"/>
    <routeDistribution id="top0">
        <route id="top0.0" edges="top0A2 A2left2" probability="100"/>
        <route id="top0.1" edges="top0A2 A2A1 A1left1" probability="65"/>
        <route id="top0.2" edges="top0A2 A2A1 A1A0 A0left0" probability="42"/>
        <route id="top0.3" edges="top0A2 A2A1 A1A0 A0bottom0" probability="137"/>
        <route id="top0.4" edges="top0A2 A2A1 A1A0 A0B0 B0bottom1" probability="6"/>
        <route id="top0.5" edges="top0A2 A2A1 A1A0 A0B0 B0C0 C0bottom2" probability="4"/>
        <route id="top0.6" edges="top0A2 A2A1 A1A0 A0B0 B0C0 C0right0" probability="14"/>
        <route id="top0.7" edges="top0A2 A2A1 A1A0 A0B0 B0C0 C0C1 C1C2 C2top2" probability="1"/>
        <route id="top0.8" edges="top0A2 A2A1 A1A0 A0B0 B0C0 C0C1 C1C2 C2B2 B2A2 A2A1 A1A0 A0bottom0" probability="1"/>
        <route id="top0.9" edges="top0A2 A2A1 A1A0 A0B0 B0C0 C0C1 C1B1 B1B2 B2top1" probability="1"/>
        <route id="top0.10" edges="top0A2 A2A1 A1A0 A0B0 B0B1 B1C1 C1right1" probability="1"/>
        <route id="top0.11" edges="top0A2 A2A1 A1A0 A0B0 B0B1 B1B2 B2C2 C2top2" probability="1"/>
        <route id="top0.12" edges="top0A2 A2A1 A1A0 A0B0 B0B1 B1B2 B2top1" probability="2"/>
        <route id="top0.13" edges="top0A2 A2A1 A1A0 A0B0 B0B1 B1A1 A1left1" probability="1"/>
        <route id="top0.14" edges="top0A2 A2A1 A1B1 B1B0 B0A0 A0A1 A1A2 A2B2 B2C2 C2top2" probability="1"/>
        <route id="top0.15" edges="top0A2 A2A1 A1B1 B1B0 B0A0 A0left0" probability="1"/>
        <route id="top0.16" edges="top0A2 A2A1 A1B1 B1B0 B0bottom1" probability="6"/>
        <route id="top0.17" edges="top0A2 A2A1 A1B1 B1B0 B0C0 C0right0" probability="1"/>
        <route id="top0.18" edges="top0A2 A2A1 A1B1 B1C1 C1C0 C0B0 B0A0 A0A1 A1left1" probability="1"/>
        <route id="top0.19" edges="top0A2 A2A1 A1B1 B1C1 C1C0 C0B0 B0A0 A0left0" probability="1"/>
        <route id="top0.20" edges="top0A2 A2A1 A1B1 B1C1 C1C0 C0bottom2" probability="4"/>
        <route id="top0.21" edges="top0A2 A2A1 A1B1 B1C1 C1right1" probability="21"/>
        <route id="top0.22" edges="top0A2 A2A1 A1B1 B1C1 C1C2 C2right2" probability="1"/>
        <route id="top0.23" edges="top0A2 A2A1 A1B1 B1C1 C1C2 C2top2" probability="3"/>
        <route id="top0.24" edges="top0A2 A2A1 A1B1 B1C1 C1C2 C2B2 B2top1" probability="1"/>
        <route id="top0.25" edges="top0A2 A2A1 A1B1 B1B2 B2C2 C2C1 C1C0 C0bottom2" probability="1"/>
        <route id="top0.26" edges="top0A2 A2A1 A1B1 B1B2 B2top1" probability="6"/>
        <route id="top0.27" edges="top0A2 A2A1 A1B1 B1B2 B2A2 A2A1 A1left1" probability="1"/>
        <route id="top0.28" edges="top0A2 A2B2 B2B1 B1A1 A1left1" probability="2"/>
        <route id="top0.29" edges="top0A2 A2B2 B2B1 B1A1 A1A0 A0bottom0" probability="1"/>
        <route id="top0.30" edges="top0A2 A2B2 B2B1 B1B0 B0A0 A0left0" probability="1"/>
        <route id="top0.31" edges="top0A2 A2B2 B2B1 B1B0 B0A0 A0bottom0" probability="1"/>
        <route id="top0.32" edges="top0A2 A2B2 B2B1 B1B0 B0bottom1" probability="7"/>
        <route id="top0.33" edges="top0A2 A2B2 B2B1 B1B0 B0C0 C0right0" probability="1"/>
        <route id="top0.34" edges="top0A2 A2B2 B2B1 B1C1 C1right1" probability="2"/>
        <route id="top0.35" edges="top0A2 A2B2 B2C2 C2C1 C1B1 B1B2 B2C2 C2top2" probability="1"/>
        <route id="top0.36" edges="top0A2 A2B2 B2C2 C2C1 C1B1 B1A1 A1A2 A2left2" probability="1"/>
        <route id="top0.37" edges="top0A2 A2B2 B2C2 C2C1 C1C0 C0B0 B0A0 A0left0" probability="1"/>
        <route id="top0.38" edges="top0A2 A2B2 B2C2 C2C1 C1C0 C0B0 B0bottom1" probability="1"/>
        <route id="top0.39" edges="top0A2 A2B2 B2C2 C2C1 C1C0 C0bottom2" probability="3"/>
        <route id="top0.40" edges="top0A2 A2B2 B2C2 C2C1 C1C0 C0right0" probability="1"/>
        <route id="top0.41" edges="top0A2 A2B2 B2C2 C2C1 C1right1" probability="1"/>
        <route id="top0.42" edges="top0A2 A2B2 B2C2 C2right2" probability="32"/>
        <route id="top0.43" edges="top0A2 A2B2 B2C2 C2top2" probability="8"/>
        <route id="top0.44" edges="top0A2 A2B2 B2top1" probability="11"/>
    </routeDistribution>
    <flow id="top0" route="top0" begin="0.000" end="3600.000" period="exp(0.1350)" departLane="best" departSpeed="max"/>
    <routeDistribution id="bottom1">
        <route id="bottom1.0" edges="bottom1B0 B0C0 C0bottom2" probability="20"/>
        <route id="bottom1.1" edges="bottom1B0 B0C0 C0right0" probability="65"/>
        <route id="bottom1.2" edges="bottom1B0 B0C0 C0C1 C1right1" probability="3"/>
        <route id="bottom1.3" edges="bottom1B0 B0C0 C0C1 C1C2 C2right2" probability="2"/>
        <route id="bottom1.4" edges="bottom1B0 B0C0 C0C1 C1C2 C2top2" probability="7"/>
        <route id="bottom1.5" edges="bottom1B0 B0C0 C0C1 C1C2 C2B2 B2A2 A2left2" probability="1"/>
        <route id="bottom1.6" edges="bottom1B0 B0C0 C0C1 C1B1 B1B2 B2C2 C2C1 C1C0 C0bottom2" probability="1"/>
        <route id="bottom1.7" edges="bottom1B0 B0C0 C0C1 C1B1 B1A1 A1A2 A2top0" probability="1"/>
        <route id="bottom1.8" edges="bottom1B0 B0B1 B1C1 C1C0 C0B0 B0A0 A0left0" probability="1"/>
        <route id="bottom1.9" edges="bottom1B0 B0B1 B1C1 C1C0 C0B0 B0bottom1" probability="1"/>
        <route id="bottom1.10" edges="bottom1B0 B0B1 B1C1 C1C0 C0bottom2" probability="9"/>
        <route id="bottom1.11" edges="bottom1B0 B0B1 B1C1 C1C0 C0right0" probability="2"/>
        <route id="bottom1.12" edges="bottom1B0 B0B1 B1C1 C1right1" probability="43"/>
        <route id="bottom1.13" edges="bottom1B0 B0B1 B1C1 C1C2 C2right2" probability="2"/>
        <route id="bottom1.14" edges="bottom1B0 B0B1 B1C1 C1C2 C2top2" probability="6"/>
        <route id="bottom1.15" edges="bottom1B0 B0B1 B1C1 C1C2 C2B2 B2A2 A2left2" probability="1"/>
        <route id="bottom1.16" edges="bottom1B0 B0B1 B1B2 B2C2 C2C1 C1B1 B1A1 A1left1" probability="1"/>
        <route id="bottom1.17" edges="bottom1B0 B0B1 B1B2 B2C2 C2C1 C1B1 B1B0 B0A0 A0left0" probability="1"/>
        <route id="bottom1.18" edges="bottom1B0 B0B1 B1B2 B2C2 C2C1 C1C0 C0B0 B0bottom1" probability="1"/>
        <route id="bottom1.19" edges="bottom1B0 B0B1 B1B2 B2C2 C2C1 C1C0 C0bottom2" probability="3"/>
        <route id="bottom1.20" edges="bottom1B0 B0B1 B1B2 B2C2 C2C1 C1C0 C0right0" probability="1"/>
        <route id="bottom1.21" edges="bottom1B0 B0B1 B1B2 B2C2 C2C1 C1right1" probability="1"/>
        <route id="bottom1.22" edges="bottom1B0 B0B1 B1B2 B2C2 C2right2" probability="28"/>
        <route id="bottom1.23" edges="bottom1B0 B0B1 B1B2 B2C2 C2top2" probability="7"/>
        <route id="bottom1.24" edges="bottom1B0 B0B1 B1B2 B2top1" probability="137"/>
        <route id="bottom1.25" edges="bottom1B0 B0B1 B1B2 B2A2 A2top0" probability="7"/>
        <route id="bottom1.26" edges="bottom1B0 B0B1 B1B2 B2A2 A2left2" probability="20"/>
        <route id="bottom1.27" edges="bottom1B0 B0B1 B1B2 B2A2 A2A1 A1left1" probability="1"/>
        <route id="bottom1.28" edges="bottom1B0 B0B1 B1B2 B2A2 A2A1 A1A0 A0bottom0" probability="1"/>
        <route id="bottom1.29" edges="bottom1B0 B0B1 B1B2 B2A2 A2A1 A1A0 A0B0 B0C0 C0right0" probability="1"/>
        <route id="bottom1.30" edges="bottom1B0 B0B1 B1B2 B2A2 A2A1 A1B1 B1C1 C1right1" probability="1"/>
        <route id="bottom1.31" edges="bottom1B0 B0B1 B1A1 A1A2 A2B2 B2C2 C2right2" probability="2"/>
        <route id="bottom1.32" edges="bottom1B0 B0B1 B1A1 A1A2 A2top0" probability="6"/>
        <route id="bottom1.33" edges="bottom1B0 B0B1 B1A1 A1A2 A2left2" probability="2"/>
        <route id="bottom1.34" edges="bottom1B0 B0B1 B1A1 A1left1" probability="32"/>
        <route id="bottom1.35" edges="bottom1B0 B0B1 B1A1 A1A0 A0left0" probability="2"/>
        <route id="bottom1.36" edges="bottom1B0 B0B1 B1A1 A1A0 A0bottom0" probability="4"/>
        <route id="bottom1.37" edges="bottom1B0 B0B1 B1A1 A1A0 A0B0 B0C0 C0right0" probability="1"/>
        <route id="bottom1.38" edges="bottom1B0 B0A0 A0A1 A1B1 B1C1 C1C0 C0bottom2" probability="1"/>
        <route id="bottom1.39" edges="bottom1B0 B0A0 A0A1 A1B1 B1C1 C1right1" probability="1"/>
        <route id="bottom1.40" edges="bottom1B0 B0A0 A0A1 A1B1 B1B2 B2top1" probability="1"/>
        <route id="bottom1.41" edges="bottom1B0 B0A0 A0A1 A1A2 A2B2 B2C2 C2right2" probability="2"/>
        <route id="bottom1.42" edges="bottom1B0 B0A0 A0A1 A1A2 A2top0" probability="7"/>
        <route id="bottom1.43" edges="bottom1B0 B0A0 A0A1 A1A2 A2left2" probability="1"/>
        <route id="bottom1.44" edges="bottom1B0 B0A0 A0A1 A1left1" probability="2"/>
        <route id="bottom1.45" edges="bottom1B0 B0A0 A0left0" probability="48"/>
        <route id="bottom1.46" edges="bottom1B0 B0A0 A0bottom0" probability="12"/>
    </routeDistribution>
    <flow id="bottom1" route="bottom1" begin="0.000" end="3600.000" period="exp(0.0675)" departLane="best" departSpeed="max"/>
    <routeDistribution id="top1">
        <route id="top1.0" edges="top1B2 B2A2 A2top0" probability="20"/>
        <route id="top1.1" edges="top1B2 B2A2 A2left2" probability="65"/>
        <route id="top1.2" edges="top1B2 B2A2 A2A1 A1left1" probability="3"/>
        <route id="top1.3" edges="top1B2 B2A2 A2A1 A1A0 A0left0" probability="2"/>
        <route id="top1.4" edges="top1B2 B2A2 A2A1 A1A0 A0bottom0" probability="7"/>
        <route id="top1.5" edges="top1B2 B2A2 A2A1 A1A0 A0B0 B0C0 C0right0" probability="1"/>
        <route id="top1.6" edges="top1B2 B2A2 A2A1 A1B1 B1B0 B0bottom1" probability="1"/>
        <route id="top1.7" edges="top1B2 B2A2 A2A1 A1B1 B1C1 C1right1" probability="1"/>
        <route id="top1.8" edges="top1B2 B2B1 B1A1 A1A2 A2B2 B2C2 C2right2" probability="1"/>
        <route id="top1.9" edges="top1B2 B2B1 B1A1 A1A2 A2B2 B2C2 C2top2" probability="1"/>
        <route id="top1.10" edges="top1B2 B2B1 B1A1 A1A2 A2B2 B2top1" probability="1"/>
        <route id="top1.11" edges="top1B2 B2B1 B1A1 A1A2 A2top0" probability="8"/>
        <route id="top1.12" edges="top1B2 B2B1 B1A1 A1A2 A2left2" probability="2"/>
        <route id="top1.13" edges="top1B2 B2B1 B1A1 A1left1" probability="42"/>
        <route id="top1.14" edges="top1B2 B2B1 B1A1 A1A0 A0left0" probability="2"/>
        <route id="top1.15" edges="top1B2 B2B1 B1A1 A1A0 A0bottom0" probability="6"/>
        <route id="top1.16" edges="top1B2 B2B1 B1A1 A1A0 A0B0 B0C0 C0right0" probability="2"/>
        <route id="top1.17" edges="top1B2 B2B1 B1B0 B0A0 A0A1 A1B1 B1C1 C1right1" probability="1"/>
        <route id="top1.18" edges="top1B2 B2B1 B1B0 B0A0 A0A1 A1A2 A2B2 B2B1 B1C1 C1right1" probability="1"/>
        <route id="top1.19" edges="top1B2 B2B1 B1B0 B0A0 A0A1 A1A2 A2B2 B2C2 C2right2" probability="1"/>
        <route id="top1.20" edges="top1B2 B2B1 B1B0 B0A0 A0A1 A1A2 A2top0" probability="4"/>
        <route id="top1.21" edges="top1B2 B2B1 B1B0 B0A0 A0A1 A1left1" probability="1"/>
        <route id="top1.22" edges="top1B2 B2B1 B1B0 B0A0 A0left0" probability="27"/>
        <route id="top1.23" edges="top1B2 B2B1 B1B0 B0A0 A0bottom0" probability="7"/>
        <route id="top1.24" edges="top1B2 B2B1 B1B0 B0bottom1" probability="137"/>
        <route id="top1.25" edges="top1B2 B2B1 B1B0 B0C0 C0bottom2" probability="7"/>
        <route id="top1.26" edges="top1B2 B2B1 B1B0 B0C0 C0right0" probability="21"/>
        <route id="top1.27" edges="top1B2 B2B1 B1B0 B0C0 C0C1 C1C2 C2right2" probability="1"/>
        <route id="top1.28" edges="top1B2 B2B1 B1B0 B0C0 C0C1 C1C2 C2top2" probability="2"/>
        <route id="top1.29" edges="top1B2 B2B1 B1B0 B0C0 C0C1 C1B1 B1A1 A1left1" probability="1"/>
        <route id="top1.30" edges="top1B2 B2B1 B1C1 C1C0 C0B0 B0B1 B1B2 B2top1" probability="1"/>
        <route id="top1.31" edges="top1B2 B2B1 B1C1 C1C0 C0B0 B0A0 A0A1 A1A2 A2B2 B2C2 C2right2" probability="1"/>
        <route id="top1.32" edges="top1B2 B2B1 B1C1 C1C0 C0bottom2" probability="6"/>
        <route id="top1.33" edges="top1B2 B2B1 B1C1 C1C0 C0right0" probability="1"/>
        <route id="top1.34" edges="top1B2 B2B1 B1C1 C1right1" probability="32"/>
        <route id="top1.35" edges="top1B2 B2B1 B1C1 C1C2 C2right2" probability="2"/>
        <route id="top1.36" edges="top1B2 B2B1 B1C1 C1C2 C2top2" probability="5"/>
        <route id="top1.37" edges="top1B2 B2B1 B1C1 C1C2 C2B2 B2A2 A2left2" probability="1"/>
        <route id="top1.38" edges="top1B2 B2C2 C2C1 C1B1 B1B2 B2top1" probability="1"/>
        <route id="top1.39" edges="top1B2 B2C2 C2C1 C1B1 B1A1 A1A2 A2top0" probability="1"/>
        <route id="top1.40" edges="top1B2 B2C2 C2C1 C1B1 B1A1 A1left1" probability="1"/>
        <route id="top1.41" edges="top1B2 B2C2 C2C1 C1C0 C0B0 B0A0 A0A1 A1A2 A2top0" probability="1"/>
        <route id="top1.42" edges="top1B2 B2C2 C2C1 C1C0 C0B0 B0A0 A0left0" probability="1"/>
        <route id="top1.43" edges="top1B2 B2C2 C2C1 C1C0 C0bottom2" probability="6"/>
        <route id="top1.44" edges="top1B2 B2C2 C2C1 C1C0 C0right0" probability="1"/>
        <route id="top1.45" edges="top1B2 B2C2 C2C1 C1right1" probability="3"/>
        <route id="top1.46" edges="top1B2 B2C2 C2right2" probability="49"/>
        <route id="top1.47" edges="top1B2 B2C2 C2top2" probability="11"/>
    </routeDistribution>
    <flow id="top1" route="top1" begin="0.000" end="3600.000" period="exp(0.1275)" departLane="best" departSpeed="max"/>
    <routeDistribution id="right0">
        <route id="right0.0" edges="right0C0 C0C1 C1right1" probability="20"/>
        <route id="right0.1" edges="right0C0 C0C1 C1C2 C2right2" probability="13"/>
        <route id="right0.2" edges="right0C0 C0C1 C1C2 C2top2" probability="42"/>
        <route id="right0.3" edges="right0C0 C0C1 C1C2 C2B2 B2top1" probability="2"/>
        <route id="right0.4" edges="right0C0 C0C1 C1C2 C2B2 B2A2 A2top0" probability="1"/>
        <route id="right0.5" edges="right0C0 C0C1 C1C2 C2B2 B2A2 A2left2" probability="4"/>
        <route id="right0.6" edges="right0C0 C0C1 C1C2 C2B2 B2A2 A2A1 A1B1 B1C1 C1C0 C0bottom2" probability="1"/>
        <route id="right0.7" edges="right0C0 C0C1 C1C2 C2B2 B2B1 B1A1 A1A0 A0bottom0" probability="1"/>
        <route id="right0.8" edges="right0C0 C0C1 C1C2 C2B2 B2B1 B1B0 B0bottom1" probability="1"/>
        <route id="right0.9" edges="right0C0 C0C1 C1B1 B1B2 B2top1" probability="2"/>
        <route id="right0.10" edges="right0C0 C0C1 C1B1 B1B2 B2A2 A2A1 A1A0 A0left0" probability="1"/>
        <route id="right0.11" edges="right0C0 C0C1 C1B1 B1A1 A1A2 A2top0" probability="2"/>
        <route id="right0.12" edges="right0C0 C0C1 C1B1 B1A1 A1left1" probability="6"/>
        <route id="right0.13" edges="right0C0 C0C1 C1B1 B1A1 A1A0 A0left0" probability="1"/>
        <route id="right0.14" edges="right0C0 C0C1 C1B1 B1A1 A1A0 A0bottom0" probability="1"/>
        <route id="right0.15" edges="right0C0 C0C1 C1B1 B1B0 B0A0 A0left0" probability="1"/>
        <route id="right0.16" edges="right0C0 C0C1 C1B1 B1B0 B0bottom1" probability="1"/>
        <route id="right0.17" edges="right0C0 C0B0 B0B1 B1C1 C1C0 C0B0 B0A0 A0left0" probability="1"/>
        <route id="right0.18" edges="right0C0 C0B0 B0B1 B1C1 C1C0 C0bottom2" probability="1"/>
        <route id="right0.19" edges="right0C0 C0B0 B0B1 B1C1 C1right1" probability="9"/>
        <route id="right0.20" edges="right0C0 C0B0 B0B1 B1C1 C1C2 C2right2" probability="1"/>
        <route id="right0.21" edges="right0C0 C0B0 B0B1 B1C1 C1C2 C2top2" probability="1"/>
        <route id="right0.22" edges="right0C0 C0B0 B0B1 B1B2 B2C2 C2C1 C1right1" probability="1"/>
        <route id="right0.23" edges="right0C0 C0B0 B0B1 B1B2 B2C2 C2right2" probability="5"/>
        <route id="right0.24" edges="right0C0 C0B0 B0B1 B1B2 B2C2 C2top2" probability="2"/>
        <route id="right0.25" edges="right0C0 C0B0 B0B1 B1B2 B2top1" probability="28"/>
        <route id="right0.26" edges="right0C0 C0B0 B0B1 B1B2 B2A2 A2top0" probability="2"/>
        <route id="right0.27" edges="right0C0 C0B0 B0B1 B1B2 B2A2 A2left2" probability="4"/>
        <route id="right0.28" edges="right0C0 C0B0 B0B1 B1A1 A1A2 A2top0" probability="2"/>
        <route id="right0.29" edges="right0C0 C0B0 B0B1 B1A1 A1left1" probability="6"/>
        <route id="right0.30" edges="right0C0 C0B0 B0B1 B1A1 A1A0 A0bottom0" probability="1"/>
        <route id="right0.31" edges="right0C0 C0B0 B0B1 B1A1 A1A0 A0B0 B0C0 C0right0" probability="1"/>
        <route id="right0.32" edges="right0C0 C0B0 B0A0 A0A1 A1B1 B1B0 B0bottom1" probability="1"/>
        <route id="right0.33" edges="right0C0 C0B0 B0A0 A0A1 A1B1 B1C1 C1C0 C0right0" probability="1"/>
        <route id="right0.34" edges="right0C0 C0B0 B0A0 A0A1 A1B1 B1C1 C1right1" probability="3"/>
        <route id="right0.35" edges="right0C0 C0B0 B0A0 A0A1 A1B1 B1C1 C1C2 C2top2" probability="1"/>
        <route id="right0.36" edges="right0C0 C0B0 B0A0 A0A1 A1B1 B1B2 B2C2 C2C1 C1C0 C0bottom2" probability="1"/>
        <route id="right0.37" edges="right0C0 C0B0 B0A0 A0A1 A1B1 B1B2 B2top1" probability="1"/>
        <route id="right0.38" edges="right0C0 C0B0 B0A0 A0A1 A1A2 A2B2 B2B1 B1B0 B0bottom1" probability="1"/>
        <route id="right0.39" edges="right0C0 C0B0 B0A0 A0A1 A1A2 A2B2 B2B1 B1C1 C1right1" probability="1"/>
        <route id="right0.40" edges="right0C0 C0B0 B0A0 A0A1 A1A2 A2B2 B2C2 C2C1 C1C0 C0right0" probability="1"/>
        <route id="right0.41" edges="right0C0 C0B0 B0A0 A0A1 A1A2 A2B2 B2C2 C2right2" probability="3"/>
        <route id="right0.42" edges="right0C0 C0B0 B0A0 A0A1 A1A2 A2top0" probability="18"/>
        <route id="right0.43" edges="right0C0 C0B0 B0A0 A0A1 A1A2 A2left2" probability="4"/>
        <route id="right0.44" edges="right0C0 C0B0 B0A0 A0A1 A1left1" probability="7"/>
        <route id="right0.45" edges="right0C0 C0B0 B0A0 A0left0" probability="137"/>
        <route id="right0.46" edges="right0C0 C0B0 B0A0 A0bottom0" probability="31"/>
        <route id="right0.47" edges="right0C0 C0B0 B0bottom1" probability="49"/>
        <route id="right0.48" edges="right0C0 C0bottom2" probability="75"/>
    </routeDistribution>
    <flow id="right0" route="right0" begin="0.000" end="3600.000" period="exp(0.0900)" departLane="best" departSpeed="max"/>
    <routeDistribution id="bottom2">
        <route id="bottom2.0" edges="bottom2C0 C0right0" probability="100"/>
        <route id="bottom2.1" edges="bottom2C0 C0C1 C1right1" probability="65"/>
        <route id="bottom2.2" edges="bottom2C0 C0C1 C1C2 C2right2" probability="42"/>
        <route id="bottom2.3" edges="bottom2C0 C0C1 C1C2 C2top2" probability="138"/>
        <route id="bottom2.4" edges="bottom2C0 C0C1 C1C2 C2B2 B2top1" probability="6"/>
        <route id="bottom2.5" edges="bottom2C0 C0C1 C1C2 C2B2 B2A2 A2top0" probability="4"/>
        <route id="bottom2.6" edges="bottom2C0 C0C1 C1C2 C2B2 B2A2 A2left2" probability="14"/>
        <route id="bottom2.7" edges="bottom2C0 C0C1 C1C2 C2B2 B2A2 A2A1 A1left1" probability="1"/>
        <route id="bottom2.8" edges="bottom2C0 C0C1 C1C2 C2B2 B2A2 A2A1 A1A0 A0bottom0" probability="1"/>
        <route id="bottom2.9" edges="bottom2C0 C0C1 C1C2 C2B2 B2A2 A2A1 A1A0 A0B0 B0bottom1" probability="1"/>
        <route id="bottom2.10" edges="bottom2C0 C0C1 C1C2 C2B2 B2B1 B1A1 A1A0 A0B0 B0C0 C0bottom2" probability="1"/>
        <route id="bottom2.11" edges="bottom2C0 C0C1 C1C2 C2B2 B2B1 B1B0 B0A0 A0A1 A1B1 B1C1 C1right1" probability="1"/>
        <route id="bottom2.12" edges="bottom2C0 C0C1 C1C2 C2B2 B2B1 B1B0 B0bottom1" probability="3"/>
        <route id="bottom2.13" edges="bottom2C0 C0C1 C1B1 B1B2 B2C2 C2right2" probability="2"/>
        <route id="bottom2.14" edges="bottom2C0 C0C1 C1B1 B1B2 B2top1" probability="7"/>
        <route id="bottom2.15" edges="bottom2C0 C0C1 C1B1 B1B2 B2A2 A2left2" probability="1"/>
        <route id="bottom2.16" edges="bottom2C0 C0C1 C1B1 B1A1 A1A2 A2B2 B2C2 C2right2" probability="1"/>
        <route id="bottom2.17" edges="bottom2C0 C0C1 C1B1 B1A1 A1A2 A2top0" probability="4"/>
        <route id="bottom2.18" edges="bottom2C0 C0C1 C1B1 B1A1 A1A2 A2left2" probability="1"/>
        <route id="bottom2.19" edges="bottom2C0 C0C1 C1B1 B1A1 A1left1" probability="21"/>
        <route id="bottom2.20" edges="bottom2C0 C0C1 C1B1 B1A1 A1A0 A0left0" probability="1"/>
        <route id="bottom2.21" edges="bottom2C0 C0C1 C1B1 B1A1 A1A0 A0bottom0" probability="2"/>
        <route id="bottom2.22" edges="bottom2C0 C0C1 C1B1 B1A1 A1A0 A0B0 B0C0 C0right0" probability="1"/>
        <route id="bottom2.23" edges="bottom2C0 C0C1 C1B1 B1B0 B0A0 A0left0" probability="2"/>
        <route id="bottom2.24" edges="bottom2C0 C0C1 C1B1 B1B0 B0bottom1" probability="4"/>
        <route id="bottom2.25" edges="bottom2C0 C0C1 C1B1 B1B0 B0C0 C0right0" probability="1"/>
        <route id="bottom2.26" edges="bottom2C0 C0B0 B0B1 B1C1 C1C0 C0bottom2" probability="1"/>
        <route id="bottom2.27" edges="bottom2C0 C0B0 B0B1 B1C1 C1right1" probability="2"/>
        <route id="bottom2.28" edges="bottom2C0 C0B0 B0B1 B1B2 B2C2 C2right2" probability="1"/>
        <route id="bottom2.29" edges="bottom2C0 C0B0 B0B1 B1B2 B2C2 C2top2" probability="1"/>
        <route id="bottom2.30" edges="bottom2C0 C0B0 B0B1 B1B2 B2top1" probability="7"/>
        <route id="bottom2.31" edges="bottom2C0 C0B0 B0B1 B1B2 B2A2 A2left2" probability="1"/>
        <route id="bottom2.32" edges="bottom2C0 C0B0 B0B1 B1A1 A1A2 A2top0" probability="1"/>
        <route id="bottom2.33" edges="bottom2C0 C0B0 B0B1 B1A1 A1left1" probability="1"/>
        <route id="bottom2.34" edges="bottom2C0 C0B0 B0A0 A0A1 A1B1 B1B0 B0bottom1" probability="1"/>
        <route id="bottom2.35" edges="bottom2C0 C0B0 B0A0 A0A1 A1B1 B1C1 C1C0 C0bottom2" probability="1"/>
        <route id="bottom2.36" edges="bottom2C0 C0B0 B0A0 A0A1 A1A2 A2B2 B2C2 C2right2" probability="1"/>
        <route id="bottom2.37" edges="bottom2C0 C0B0 B0A0 A0A1 A1A2 A2top0" probability="4"/>
        <route id="bottom2.38" edges="bottom2C0 C0B0 B0A0 A0A1 A1A2 A2left2" probability="1"/>
        <route id="bottom2.39" edges="bottom2C0 C0B0 B0A0 A0A1 A1left1" probability="2"/>
        <route id="bottom2.40" edges="bottom2C0 C0B0 B0A0 A0left0" probability="32"/>
        <route id="bottom2.41" edges="bottom2C0 C0B0 B0A0 A0bottom0" probability="7"/>
        <route id="bottom2.42" edges="bottom2C0 C0B0 B0bottom1" probability="11"/>
    </routeDistribution>
    <flow id="bottom2" route="bottom2" begin="0.000" end="3600.000" period="exp(0.1350)" departLane="best" departSpeed="max"/>
    <routeDistribution id="right1">
        <route id="right1.0" edges="right1C1 C1C2 C2right2" probability="20"/>
        <route id="right1.1" edges="right1C1 C1C2 C2top2" probability="65"/>
        <route id="right1.2" edges="right1C1 C1C2 C2B2 B2top1" probability="3"/>
        <route id="right1.3" edges="right1C1 C1C2 C2B2 B2A2 A2top0" probability="2"/>
        <route id="right1.4" edges="right1C1 C1C2 C2B2 B2A2 A2left2" probability="7"/>
        <route id="right1.5" edges="right1C1 C1C2 C2B2 B2A2 A2A1 A1A0 A0B0 B0C0 C0right0" probability="1"/>
        <route id="right1.6" edges="right1C1 C1C2 C2B2 B2B1 B1B0 B0C0 C0C1 C1C2 C2B2 B2A2 A2left2" probability="1"/>
        <route id="right1.7" edges="right1C1 C1C2 C2B2 B2B1 B1C1 C1right1" probability="1"/>
        <route id="right1.8" edges="right1C1 C1B1 B1B2 B2C2 C2C1 C1B1 B1A1 A1A2 A2top0" probability="1"/>
        <route id="right1.9" edges="right1C1 C1B1 B1B2 B2C2 C2C1 C1C0 C0bottom2" probability="2"/>
        <route id="right1.10" edges="right1C1 C1B1 B1B2 B2C2 C2right2" probability="8"/>
        <route id="right1.11" edges="right1C1 C1B1 B1B2 B2C2 C2top2" probability="2"/>
        <route id="right1.12" edges="right1C1 C1B1 B1B2 B2top1" probability="42"/>
        <route id="right1.13" edges="right1C1 C1B1 B1B2 B2A2 A2top0" probability="2"/>
        <route id="right1.14" edges="right1C1 C1B1 B1B2 B2A2 A2left2" probability="6"/>
        <route id="right1.15" edges="right1C1 C1B1 B1B2 B2A2 A2A1 A1A0 A0left0" probability="1"/>
        <route id="right1.16" edges="right1C1 C1B1 B1B2 B2A2 A2A1 A1B1 B1C1 C1right1" probability="1"/>
        <route id="right1.17" edges="right1C1 C1B1 B1A1 A1A2 A2B2 B2B1 B1A1 A1A2 A2top0" probability="1"/>
        <route id="right1.18" edges="right1C1 C1B1 B1A1 A1A2 A2B2 B2B1 B1B0 B0C0 C0right0" probability="1"/>
        <route id="right1.19" edges="right1C1 C1B1 B1A1 A1A2 A2B2 B2C2 C2C1 C1C0 C0bottom2" probability="1"/>
        <route id="right1.20" edges="right1C1 C1B1 B1A1 A1A2 A2B2 B2C2 C2right2" probability="3"/>
        <route id="right1.21" edges="right1C1 C1B1 B1A1 A1A2 A2B2 B2C2 C2top2" probability="1"/>
        <route id="right1.22" edges="right1C1 C1B1 B1A1 A1A2 A2B2 B2top1" probability="1"/>
        <route id="right1.23" edges="right1C1 C1B1 B1A1 A1A2 A2top0" probability="27"/>
        <route id="right1.24" edges="right1C1 C1B1 B1A1 A1A2 A2left2" probability="7"/>
        <route id="right1.25" edges="right1C1 C1B1 B1A1 A1left1" probability="138"/>
        <route id="right1.26" edges="right1C1 C1B1 B1A1 A1A0 A0left0" probability="6"/>
        <route id="right1.27" edges="right1C1 C1B1 B1A1 A1A0 A0bottom0" probability="21"/>
        <route id="right1.28" edges="right1C1 C1B1 B1A1 A1A0 A0B0 B0bottom1" probability="1"/>
        <route id="right1.29" edges="right1C1 C1B1 B1A1 A1A0 A0B0 B0C0 C0bottom2" probability="1"/>
        <route id="right1.30" edges="right1C1 C1B1 B1A1 A1A0 A0B0 B0C0 C0right0" probability="2"/>
        <route id="right1.31" edges="right1C1 C1B1 B1A1 A1A0 A0B0 B0B1 B1B2 B2A2 A2left2" probability="1"/>
        <route id="right1.32" edges="right1C1 C1B1 B1B0 B0A0 A0A1 A1B1 B1C1 C1C2 C2top2" probability="1"/>
        <route id="right1.33" edges="right1C1 C1B1 B1B0 B0A0 A0A1 A1A2 A2top0" probability="1"/>
        <route id="right1.34" edges="right1C1 C1B1 B1B0 B0A0 A0left0" probability="6"/>
        <route id="right1.35" edges="right1C1 C1B1 B1B0 B0A0 A0bottom0" probability="2"/>
        <route id="right1.36" edges="right1C1 C1B1 B1B0 B0bottom1" probability="31"/>
        <route id="right1.37" edges="right1C1 C1B1 B1B0 B0C0 C0bottom2" probability="1"/>
        <route id="right1.38" edges="right1C1 C1B1 B1B0 B0C0 C0right0" probability="5"/>
        <route id="right1.39" edges="right1C1 C1B1 B1B0 B0C0 C0C1 C1C2 C2top2" probability="1"/>
        <route id="right1.40" edges="right1C1 C1C0 C0B0 B0B1 B1C1 C1right1" probability="1"/>
        <route id="right1.41" edges="right1C1 C1C0 C0B0 B0B1 B1B2 B2C2 C2right2" probability="1"/>
        <route id="right1.42" edges="right1C1 C1C0 C0B0 B0B1 B1B2 B2top1" probability="1"/>
        <route id="right1.43" edges="right1C1 C1C0 C0B0 B0A0 A0A1 A1B1 B1B0 B0C0 C0right0" probability="1"/>
        <route id="right1.44" edges="right1C1 C1C0 C0B0 B0A0 A0A1 A1A2 A2B2 B2top1" probability="1"/>
        <route id="right1.45" edges="right1C1 C1C0 C0B0 B0A0 A0left0" probability="6"/>
        <route id="right1.46" edges="right1C1 C1C0 C0B0 B0A0 A0bottom0" probability="2"/>
        <route id="right1.47" edges="right1C1 C1C0 C0B0 B0bottom1" probability="2"/>
        <route id="right1.48" edges="right1C1 C1C0 C0bottom2" probability="49"/>
        <route id="right1.49" edges="right1C1 C1C0 C0right0" probability="11"/>
    </routeDistribution>
    <flow id="right1" route="right1" begin="0.000" end="3600.000" period="exp(0.1125)" departLane="best" departSpeed="max"/>
    <routeDistribution id="right2">
        <route id="right2.0" edges="right2C2 C2top2" probability="100"/>
        <route id="right2.1" edges="right2C2 C2B2 B2top1" probability="65"/>
        <route id="right2.2" edges="right2C2 C2B2 B2A2 A2top0" probability="42"/>
        <route id="right2.3" edges="right2C2 C2B2 B2A2 A2left2" probability="137"/>
        <route id="right2.4" edges="right2C2 C2B2 B2A2 A2A1 A1left1" probability="7"/>
        <route id="right2.5" edges="right2C2 C2B2 B2A2 A2A1 A1A0 A0left0" probability="4"/>
        <route id="right2.6" edges="right2C2 C2B2 B2A2 A2A1 A1A0 A0bottom0" probability="14"/>
        <route id="right2.7" edges="right2C2 C2B2 B2A2 A2A1 A1A0 A0B0 B0bottom1" probability="1"/>
        <route id="right2.8" edges="right2C2 C2B2 B2A2 A2A1 A1A0 A0B0 B0C0 C0right0" probability="1"/>
        <route id="right2.9" edges="right2C2 C2B2 B2A2 A2A1 A1A0 A0B0 B0C0 C0C1 C1C2 C2top2" probability="1"/>
        <route id="right2.10" edges="right2C2 C2B2 B2A2 A2A1 A1B1 B1B0 B0bottom1" probability="1"/>
        <route id="right2.11" edges="right2C2 C2B2 B2A2 A2A1 A1B1 B1C1 C1C0 C0right0" probability="1"/>
        <route id="right2.12" edges="right2C2 C2B2 B2A2 A2A1 A1B1 B1C1 C1right1" probability="1"/>
        <route id="right2.13" edges="right2C2 C2B2 B2A2 A2A1 A1B1 B1C1 C1C2 C2top2" probability="1"/>
        <route id="right2.14" edges="right2C2 C2B2 B2B1 B1A1 A1A2 A2top0" probability="1"/>
        <route id="right2.15" edges="right2C2 C2B2 B2B1 B1A1 A1A2 A2left2" probability="1"/>
        <route id="right2.16" edges="right2C2 C2B2 B2B1 B1A1 A1left1" probability="6"/>
        <route id="right2.17" edges="right2C2 C2B2 B2B1 B1A1 A1A0 A0bottom0" probability="2"/>
        <route id="right2.18" edges="right2C2 C2B2 B2B1 B1B0 B0A0 A0A1 A1A2 A2B2 B2C2 C2right2" probability="1"/>
        <route id="right2.19" edges="right2C2 C2B2 B2B1 B1B0 B0A0 A0A1 A1left1" probability="1"/>
        <route id="right2.20" edges="right2C2 C2B2 B2B1 B1B0 B0A0 A0left0" probability="4"/>
        <route id="right2.21" edges="right2C2 C2B2 B2B1 B1B0 B0bottom1" probability="21"/>
        <route id="right2.22" edges="right2C2 C2B2 B2B1 B1B0 B0C0 C0bottom2" probability="1"/>
        <route id="right2.23" edges="right2C2 C2B2 B2B1 B1B0 B0C0 C0right0" probability="3"/>
        <route id="right2.24" edges="right2C2 C2B2 B2B1 B1B0 B0C0 C0C1 C1C2 C2B2 B2B1 B1A1 A1left1" probability="1"/>
        <route id="right2.25" edges="right2C2 C2B2 B2B1 B1C1 C1C0 C0B0 B0A0 A0left0" probability="1"/>
        <route id="right2.26" edges="right2C2 C2B2 B2B1 B1C1 C1C0 C0bottom2" probability="1"/>
        <route id="right2.27" edges="right2C2 C2B2 B2B1 B1C1 C1right1" probability="4"/>
        <route id="right2.28" edges="right2C2 C2B2 B2B1 B1C1 C1C2 C2top2" probability="1"/>
        <route id="right2.29" edges="right2C2 C2C1 C1B1 B1B2 B2C2 C2top2" probability="1"/>
        <route id="right2.30" edges="right2C2 C2C1 C1B1 B1B2 B2top1" probability="1"/>
        <route id="right2.31" edges="right2C2 C2C1 C1B1 B1B2 B2A2 A2A1 A1left1" probability="1"/>
        <route id="right2.32" edges="right2C2 C2C1 C1B1 B1A1 A1A2 A2top0" probability="1"/>
        <route id="right2.33" edges="right2C2 C2C1 C1B1 B1A1 A1A2 A2left2" probability="1"/>
        <route id="right2.34" edges="right2C2 C2C1 C1B1 B1A1 A1left1" probability="6"/>
        <route id="right2.35" edges="right2C2 C2C1 C1B1 B1A1 A1A0 A0bottom0" probability="1"/>
        <route id="right2.36" edges="right2C2 C2C1 C1B1 B1B0 B0A0 A0left0" probability="1"/>
        <route id="right2.37" edges="right2C2 C2C1 C1B1 B1B0 B0bottom1" probability="2"/>
        <route id="right2.38" edges="right2C2 C2C1 C1C0 C0B0 B0B1 B1B2 B2A2 A2left2" probability="1"/>
        <route id="right2.39" edges="right2C2 C2C1 C1C0 C0B0 B0B1 B1A1 A1left1" probability="1"/>
        <route id="right2.40" edges="right2C2 C2C1 C1C0 C0B0 B0A0 A0A1 A1B1 B1C1 C1right1" probability="1"/>
        <route id="right2.41" edges="right2C2 C2C1 C1C0 C0B0 B0A0 A0left0" probability="4"/>
        <route id="right2.42" edges="right2C2 C2C1 C1C0 C0B0 B0A0 A0bottom0" probability="1"/>
        <route id="right2.43" edges="right2C2 C2C1 C1C0 C0B0 B0bottom1" probability="2"/>
        <route id="right2.44" edges="right2C2 C2C1 C1C0 C0bottom2" probability="32"/>
        <route id="right2.45" edges="right2C2 C2C1 C1C0 C0right0" probability="7"/>
        <route id="right2.46" edges="right2C2 C2C1 C1right1" probability="11"/>
    </routeDistribution>
    <flow id="right2" route="right2" begin="0.000" end="3600.000" period="exp(0.0750)" departLane="best" departSpeed="max"/>
    <routeDistribution id="top2">
        <route id="top2.0" edges="top2C2 C2B2 B2top1" probability="20"/>
        <route id="top2.1" edges="top2C2 C2B2 B2A2 A2top0" probability="13"/>
        <route id="top2.2" edges="top2C2 C2B2 B2A2 A2left2" probability="43"/>
        <route id="top2.3" edges="top2C2 C2B2 B2A2 A2A1 A1left1" probability="2"/>
        <route id="top2.4" edges="top2C2 C2B2 B2A2 A2A1 A1A0 A0left0" probability="1"/>
        <route id="top2.5" edges="top2C2 C2B2 B2A2 A2A1 A1A0 A0bottom0" probability="4"/>
        <route id="top2.6" edges="top2C2 C2B2 B2A2 A2A1 A1A0 A0B0 B0bottom1" probability="1"/>
        <route id="top2.7" edges="top2C2 C2B2 B2A2 A2A1 A1B1 B1B0 B0bottom1" probability="1"/>
        <route id="top2.8" edges="top2C2 C2B2 B2B1 B1A1 A1A2 A2left2" probability="1"/>
        <route id="top2.9" edges="top2C2 C2B2 B2B1 B1A1 A1left1" probability="2"/>
        <route id="top2.10" edges="top2C2 C2B2 B2B1 B1B0 B0A0 A0left0" probability="2"/>
        <route id="top2.11" edges="top2C2 C2B2 B2B1 B1B0 B0bottom1" probability="7"/>
        <route id="top2.12" edges="top2C2 C2B2 B2B1 B1B0 B0C0 C0C1 C1C2 C2top2" probability="1"/>
        <route id="top2.13" edges="top2C2 C2B2 B2B1 B1C1 C1C0 C0bottom2" probability="1"/>
        <route id="top2.14" edges="top2C2 C2B2 B2B1 B1C1 C1right1" probability="1"/>
        <route id="top2.15" edges="top2C2 C2C1 C1B1 B1B2 B2C2 C2right2" probability="1"/>
        <route id="top2.16" edges="top2C2 C2C1 C1B1 B1B2 B2C2 C2top2" probability="1"/>
        <route id="top2.17" edges="top2C2 C2C1 C1B1 B1B2 B2top1" probability="9"/>
        <route id="top2.18" edges="top2C2 C2C1 C1B1 B1B2 B2A2 A2top0" probability="1"/>
        <route id="top2.19" edges="top2C2 C2C1 C1B1 B1B2 B2A2 A2left2" probability="1"/>
        <route id="top2.20" edges="top2C2 C2C1 C1B1 B1A1 A1A2 A2B2 B2top1" probability="1"/>
        <route id="top2.21" edges="top2C2 C2C1 C1B1 B1A1 A1A2 A2top0" probability="6"/>
        <route id="top2.22" edges="top2C2 C2C1 C1B1 B1A1 A1A2 A2left2" probability="1"/>
        <route id="top2.23" edges="top2C2 C2C1 C1B1 B1A1 A1left1" probability="27"/>
        <route id="top2.24" edges="top2C2 C2C1 C1B1 B1A1 A1A0 A0left0" probability="2"/>
        <route id="top2.25" edges="top2C2 C2C1 C1B1 B1A1 A1A0 A0bottom0" probability="4"/>
        <route id="top2.26" edges="top2C2 C2C1 C1B1 B1A1 A1A0 A0B0 B0C0 C0right0" probability="1"/>
        <route id="top2.27" edges="top2C2 C2C1 C1B1 B1B0 B0A0 A0left0" probability="2"/>
        <route id="top2.28" edges="top2C2 C2C1 C1B1 B1B0 B0bottom1" probability="7"/>
        <route id="top2.29" edges="top2C2 C2C1 C1B1 B1B0 B0C0 C0right0" probability="1"/>
        <route id="top2.30" edges="top2C2 C2C1 C1C0 C0B0 B0B1 B1C1 C1C0 C0right0" probability="1"/>
        <route id="top2.31" edges="top2C2 C2C1 C1C0 C0B0 B0B1 B1C1 C1right1" probability="1"/>
        <route id="top2.32" edges="top2C2 C2C1 C1C0 C0B0 B0B1 B1B2 B2C2 C2top2" probability="1"/>
        <route id="top2.33" edges="top2C2 C2C1 C1C0 C0B0 B0B1 B1B2 B2top1" probability="4"/>
        <route id="top2.34" edges="top2C2 C2C1 C1C0 C0B0 B0B1 B1B2 B2A2 A2left2" probability="1"/>
        <route id="top2.35" edges="top2C2 C2C1 C1C0 C0B0 B0B1 B1A1 A1left1" probability="1"/>
        <route id="top2.36" edges="top2C2 C2C1 C1C0 C0B0 B0A0 A0A1 A1B1 B1C1 C1right1" probability="1"/>
        <route id="top2.37" edges="top2C2 C2C1 C1C0 C0B0 B0A0 A0A1 A1B1 B1B2 B2top1" probability="1"/>
        <route id="top2.38" edges="top2C2 C2C1 C1C0 C0B0 B0A0 A0A1 A1A2 A2B2 B2C2 C2right2" probability="1"/>
        <route id="top2.39" edges="top2C2 C2C1 C1C0 C0B0 B0A0 A0A1 A1A2 A2top0" probability="2"/>
        <route id="top2.40" edges="top2C2 C2C1 C1C0 C0B0 B0A0 A0A1 A1A2 A2left2" probability="1"/>
        <route id="top2.41" edges="top2C2 C2C1 C1C0 C0B0 B0A0 A0left0" probability="18"/>
        <route id="top2.42" edges="top2C2 C2C1 C1C0 C0B0 B0A0 A0bottom0" probability="4"/>
        <route id="top2.43" edges="top2C2 C2C1 C1C0 C0B0 B0bottom1" probability="6"/>
        <route id="top2.44" edges="top2C2 C2C1 C1C0 C0bottom2" probability="137"/>
        <route id="top2.45" edges="top2C2 C2C1 C1C0 C0right0" probability="32"/>
        <route id="top2.46" edges="top2C2 C2C1 C1right1" probability="48"/>
        <route id="top2.47" edges="top2C2 C2right2" probability="75"/>
    </routeDistribution>
    <flow id="top2" route="top2" begin="0.000" end="3600.000" period="exp(0.0600)" departLane="best" departSpeed="max"/>
</routes>
