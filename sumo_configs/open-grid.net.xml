<?xml version="1.0" encoding="UTF-8"?>

<net version="1.20" junctionCornerDetail="5" limitTurnSpeed="5.50" xmlns:xsi="http://www.w3.org/2001/XMLSchema-instance" xsi:noNamespaceSchemaLocation="http://sumo.dlr.de/xsd/net_file.xsd">

    <location netOffset="0.00,0.00" convBoundary="-250.00,-250.00,750.00,750.00" origBoundary="-250.00,-250.00,750.00,750.00" projParameter="!"/>

    <edge id=":A0_0" function="internal">
        <lane id=":A0_0_0" index="0" speed="6.51" length="9.03" shape="-8.00,13.60 -8.35,11.15 -9.40,9.40 -11.15,8.35 -13.60,8.00"/>
    </edge>
    <edge id=":A0_1" function="internal">
        <lane id=":A0_1_0" index="0" speed="12.50" length="27.20" shape="-8.00,13.60 -8.00,-13.60"/>
        <lane id=":A0_1_1" index="1" speed="12.50" length="27.20" shape="-4.80,13.60 -4.80,-13.60"/>
    </edge>
    <edge id=":A0_3" function="internal">
        <lane id=":A0_3_0" index="0" speed="10.36" length="12.07" shape="-1.60,13.60 -0.65,6.95 2.10,2.36"/>
    </edge>
    <edge id=":A0_16" function="internal">
        <lane id=":A0_16_0" index="0" speed="10.36" length="12.44" shape="2.10,2.36 2.20,2.20 6.95,-0.65 13.60,-1.60"/>
    </edge>
    <edge id=":A0_4" function="internal">
        <lane id=":A0_4_0" index="0" speed="6.51" length="9.03" shape="13.60,8.00 11.15,8.35 9.40,9.40 8.35,11.15 8.00,13.60"/>
    </edge>
    <edge id=":A0_5" function="internal">
        <lane id=":A0_5_0" index="0" speed="12.50" length="27.20" shape="13.60,8.00 -13.60,8.00"/>
        <lane id=":A0_5_1" index="1" speed="12.50" length="27.20" shape="13.60,4.80 -13.60,4.80"/>
    </edge>
    <edge id=":A0_7" function="internal">
        <lane id=":A0_7_0" index="0" speed="10.36" length="12.07" shape="13.60,1.60 6.95,0.65 2.36,-2.10"/>
    </edge>
    <edge id=":A0_17" function="internal">
        <lane id=":A0_17_0" index="0" speed="10.36" length="12.44" shape="2.36,-2.10 2.20,-2.20 -0.65,-6.95 -1.60,-13.60"/>
    </edge>
    <edge id=":A0_8" function="internal">
        <lane id=":A0_8_0" index="0" speed="6.51" length="9.03" shape="8.00,-13.60 8.35,-11.15 9.40,-9.40 11.15,-8.35 13.60,-8.00"/>
    </edge>
    <edge id=":A0_9" function="internal">
        <lane id=":A0_9_0" index="0" speed="12.50" length="27.20" shape="8.00,-13.60 8.00,13.60"/>
        <lane id=":A0_9_1" index="1" speed="12.50" length="27.20" shape="4.80,-13.60 4.80,13.60"/>
    </edge>
    <edge id=":A0_11" function="internal">
        <lane id=":A0_11_0" index="0" speed="10.36" length="12.07" shape="1.60,-13.60 0.65,-6.95 -2.10,-2.36"/>
    </edge>
    <edge id=":A0_18" function="internal">
        <lane id=":A0_18_0" index="0" speed="10.36" length="12.44" shape="-2.10,-2.36 -2.20,-2.20 -6.95,0.65 -13.60,1.60"/>
    </edge>
    <edge id=":A0_12" function="internal">
        <lane id=":A0_12_0" index="0" speed="6.51" length="9.03" shape="-13.60,-8.00 -11.15,-8.35 -9.40,-9.40 -8.35,-11.15 -8.00,-13.60"/>
    </edge>
    <edge id=":A0_13" function="internal">
        <lane id=":A0_13_0" index="0" speed="12.50" length="27.20" shape="-13.60,-8.00 13.60,-8.00"/>
        <lane id=":A0_13_1" index="1" speed="12.50" length="27.20" shape="-13.60,-4.80 13.60,-4.80"/>
    </edge>
    <edge id=":A0_15" function="internal">
        <lane id=":A0_15_0" index="0" speed="10.36" length="12.07" shape="-13.60,-1.60 -6.95,-0.65 -2.36,2.10"/>
    </edge>
    <edge id=":A0_19" function="internal">
        <lane id=":A0_19_0" index="0" speed="10.36" length="12.44" shape="-2.36,2.10 -2.20,2.20 0.65,6.95 1.60,13.60"/>
    </edge>
    <edge id=":A1_0" function="internal">
        <lane id=":A1_0_0" index="0" speed="6.51" length="9.03" shape="-8.00,263.60 -8.35,261.15 -9.40,259.40 -11.15,258.35 -13.60,258.00"/>
    </edge>
    <edge id=":A1_1" function="internal">
        <lane id=":A1_1_0" index="0" speed="12.50" length="27.20" shape="-8.00,263.60 -8.00,236.40"/>
        <lane id=":A1_1_1" index="1" speed="12.50" length="27.20" shape="-4.80,263.60 -4.80,236.40"/>
    </edge>
    <edge id=":A1_3" function="internal">
        <lane id=":A1_3_0" index="0" speed="10.36" length="12.07" shape="-1.60,263.60 -0.65,256.95 2.10,252.36"/>
    </edge>
    <edge id=":A1_16" function="internal">
        <lane id=":A1_16_0" index="0" speed="10.36" length="12.44" shape="2.10,252.36 2.20,252.20 6.95,249.35 13.60,248.40"/>
    </edge>
    <edge id=":A1_4" function="internal">
        <lane id=":A1_4_0" index="0" speed="6.51" length="9.03" shape="13.60,258.00 11.15,258.35 9.40,259.40 8.35,261.15 8.00,263.60"/>
    </edge>
    <edge id=":A1_5" function="internal">
        <lane id=":A1_5_0" index="0" speed="12.50" length="27.20" shape="13.60,258.00 -13.60,258.00"/>
        <lane id=":A1_5_1" index="1" speed="12.50" length="27.20" shape="13.60,254.80 -13.60,254.80"/>
    </edge>
    <edge id=":A1_7" function="internal">
        <lane id=":A1_7_0" index="0" speed="10.36" length="12.07" shape="13.60,251.60 6.95,250.65 2.36,247.90"/>
    </edge>
    <edge id=":A1_17" function="internal">
        <lane id=":A1_17_0" index="0" speed="10.36" length="12.44" shape="2.36,247.90 2.20,247.80 -0.65,243.05 -1.60,236.40"/>
    </edge>
    <edge id=":A1_8" function="internal">
        <lane id=":A1_8_0" index="0" speed="6.51" length="9.03" shape="8.00,236.40 8.35,238.85 9.40,240.60 11.15,241.65 13.60,242.00"/>
    </edge>
    <edge id=":A1_9" function="internal">
        <lane id=":A1_9_0" index="0" speed="12.50" length="27.20" shape="8.00,236.40 8.00,263.60"/>
        <lane id=":A1_9_1" index="1" speed="12.50" length="27.20" shape="4.80,236.40 4.80,263.60"/>
    </edge>
    <edge id=":A1_11" function="internal">
        <lane id=":A1_11_0" index="0" speed="10.36" length="12.07" shape="1.60,236.40 0.65,243.05 -2.10,247.64"/>
    </edge>
    <edge id=":A1_18" function="internal">
        <lane id=":A1_18_0" index="0" speed="10.36" length="12.44" shape="-2.10,247.64 -2.20,247.80 -6.95,250.65 -13.60,251.60"/>
    </edge>
    <edge id=":A1_12" function="internal">
        <lane id=":A1_12_0" index="0" speed="6.51" length="9.03" shape="-13.60,242.00 -11.15,241.65 -9.40,240.60 -8.35,238.85 -8.00,236.40"/>
    </edge>
    <edge id=":A1_13" function="internal">
        <lane id=":A1_13_0" index="0" speed="12.50" length="27.20" shape="-13.60,242.00 13.60,242.00"/>
        <lane id=":A1_13_1" index="1" speed="12.50" length="27.20" shape="-13.60,245.20 13.60,245.20"/>
    </edge>
    <edge id=":A1_15" function="internal">
        <lane id=":A1_15_0" index="0" speed="10.36" length="12.07" shape="-13.60,248.40 -6.95,249.35 -2.36,252.10"/>
    </edge>
    <edge id=":A1_19" function="internal">
        <lane id=":A1_19_0" index="0" speed="10.36" length="12.44" shape="-2.36,252.10 -2.20,252.20 0.65,256.95 1.60,263.60"/>
    </edge>
    <edge id=":A2_0" function="internal">
        <lane id=":A2_0_0" index="0" speed="6.51" length="9.03" shape="-8.00,513.60 -8.35,511.15 -9.40,509.40 -11.15,508.35 -13.60,508.00"/>
    </edge>
    <edge id=":A2_1" function="internal">
        <lane id=":A2_1_0" index="0" speed="12.50" length="27.20" shape="-8.00,513.60 -8.00,486.40"/>
        <lane id=":A2_1_1" index="1" speed="12.50" length="27.20" shape="-4.80,513.60 -4.80,486.40"/>
    </edge>
    <edge id=":A2_3" function="internal">
        <lane id=":A2_3_0" index="0" speed="10.36" length="12.07" shape="-1.60,513.60 -0.65,506.95 2.10,502.36"/>
    </edge>
    <edge id=":A2_16" function="internal">
        <lane id=":A2_16_0" index="0" speed="10.36" length="12.44" shape="2.10,502.36 2.20,502.20 6.95,499.35 13.60,498.40"/>
    </edge>
    <edge id=":A2_4" function="internal">
        <lane id=":A2_4_0" index="0" speed="6.51" length="9.03" shape="13.60,508.00 11.15,508.35 9.40,509.40 8.35,511.15 8.00,513.60"/>
    </edge>
    <edge id=":A2_5" function="internal">
        <lane id=":A2_5_0" index="0" speed="12.50" length="27.20" shape="13.60,508.00 -13.60,508.00"/>
        <lane id=":A2_5_1" index="1" speed="12.50" length="27.20" shape="13.60,504.80 -13.60,504.80"/>
    </edge>
    <edge id=":A2_7" function="internal">
        <lane id=":A2_7_0" index="0" speed="10.36" length="12.07" shape="13.60,501.60 6.95,500.65 2.36,497.90"/>
    </edge>
    <edge id=":A2_17" function="internal">
        <lane id=":A2_17_0" index="0" speed="10.36" length="12.44" shape="2.36,497.90 2.20,497.80 -0.65,493.05 -1.60,486.40"/>
    </edge>
    <edge id=":A2_8" function="internal">
        <lane id=":A2_8_0" index="0" speed="6.51" length="9.03" shape="8.00,486.40 8.35,488.85 9.40,490.60 11.15,491.65 13.60,492.00"/>
    </edge>
    <edge id=":A2_9" function="internal">
        <lane id=":A2_9_0" index="0" speed="12.50" length="27.20" shape="8.00,486.40 8.00,513.60"/>
        <lane id=":A2_9_1" index="1" speed="12.50" length="27.20" shape="4.80,486.40 4.80,513.60"/>
    </edge>
    <edge id=":A2_11" function="internal">
        <lane id=":A2_11_0" index="0" speed="10.36" length="12.07" shape="1.60,486.40 0.65,493.05 -2.10,497.64"/>
    </edge>
    <edge id=":A2_18" function="internal">
        <lane id=":A2_18_0" index="0" speed="10.36" length="12.44" shape="-2.10,497.64 -2.20,497.80 -6.95,500.65 -13.60,501.60"/>
    </edge>
    <edge id=":A2_12" function="internal">
        <lane id=":A2_12_0" index="0" speed="6.51" length="9.03" shape="-13.60,492.00 -11.15,491.65 -9.40,490.60 -8.35,488.85 -8.00,486.40"/>
    </edge>
    <edge id=":A2_13" function="internal">
        <lane id=":A2_13_0" index="0" speed="12.50" length="27.20" shape="-13.60,492.00 13.60,492.00"/>
        <lane id=":A2_13_1" index="1" speed="12.50" length="27.20" shape="-13.60,495.20 13.60,495.20"/>
    </edge>
    <edge id=":A2_15" function="internal">
        <lane id=":A2_15_0" index="0" speed="10.36" length="12.07" shape="-13.60,498.40 -6.95,499.35 -2.36,502.10"/>
    </edge>
    <edge id=":A2_19" function="internal">
        <lane id=":A2_19_0" index="0" speed="10.36" length="12.44" shape="-2.36,502.10 -2.20,502.20 0.65,506.95 1.60,513.60"/>
    </edge>
    <edge id=":B0_0" function="internal">
        <lane id=":B0_0_0" index="0" speed="6.51" length="9.03" shape="242.00,13.60 241.65,11.15 240.60,9.40 238.85,8.35 236.40,8.00"/>
    </edge>
    <edge id=":B0_1" function="internal">
        <lane id=":B0_1_0" index="0" speed="12.50" length="27.20" shape="242.00,13.60 242.00,-13.60"/>
        <lane id=":B0_1_1" index="1" speed="12.50" length="27.20" shape="245.20,13.60 245.20,-13.60"/>
    </edge>
    <edge id=":B0_3" function="internal">
        <lane id=":B0_3_0" index="0" speed="10.36" length="12.07" shape="248.40,13.60 249.35,6.95 252.10,2.36"/>
    </edge>
    <edge id=":B0_16" function="internal">
        <lane id=":B0_16_0" index="0" speed="10.36" length="12.44" shape="252.10,2.36 252.20,2.20 256.95,-0.65 263.60,-1.60"/>
    </edge>
    <edge id=":B0_4" function="internal">
        <lane id=":B0_4_0" index="0" speed="6.51" length="9.03" shape="263.60,8.00 261.15,8.35 259.40,9.40 258.35,11.15 258.00,13.60"/>
    </edge>
    <edge id=":B0_5" function="internal">
        <lane id=":B0_5_0" index="0" speed="12.50" length="27.20" shape="263.60,8.00 236.40,8.00"/>
        <lane id=":B0_5_1" index="1" speed="12.50" length="27.20" shape="263.60,4.80 236.40,4.80"/>
    </edge>
    <edge id=":B0_7" function="internal">
        <lane id=":B0_7_0" index="0" speed="10.36" length="12.07" shape="263.60,1.60 256.95,0.65 252.36,-2.10"/>
    </edge>
    <edge id=":B0_17" function="internal">
        <lane id=":B0_17_0" index="0" speed="10.36" length="12.44" shape="252.36,-2.10 252.20,-2.20 249.35,-6.95 248.40,-13.60"/>
    </edge>
    <edge id=":B0_8" function="internal">
        <lane id=":B0_8_0" index="0" speed="6.51" length="9.03" shape="258.00,-13.60 258.35,-11.15 259.40,-9.40 261.15,-8.35 263.60,-8.00"/>
    </edge>
    <edge id=":B0_9" function="internal">
        <lane id=":B0_9_0" index="0" speed="12.50" length="27.20" shape="258.00,-13.60 258.00,13.60"/>
        <lane id=":B0_9_1" index="1" speed="12.50" length="27.20" shape="254.80,-13.60 254.80,13.60"/>
    </edge>
    <edge id=":B0_11" function="internal">
        <lane id=":B0_11_0" index="0" speed="10.36" length="12.07" shape="251.60,-13.60 250.65,-6.95 247.90,-2.36"/>
    </edge>
    <edge id=":B0_18" function="internal">
        <lane id=":B0_18_0" index="0" speed="10.36" length="12.44" shape="247.90,-2.36 247.80,-2.20 243.05,0.65 236.40,1.60"/>
    </edge>
    <edge id=":B0_12" function="internal">
        <lane id=":B0_12_0" index="0" speed="6.51" length="9.03" shape="236.40,-8.00 238.85,-8.35 240.60,-9.40 241.65,-11.15 242.00,-13.60"/>
    </edge>
    <edge id=":B0_13" function="internal">
        <lane id=":B0_13_0" index="0" speed="12.50" length="27.20" shape="236.40,-8.00 263.60,-8.00"/>
        <lane id=":B0_13_1" index="1" speed="12.50" length="27.20" shape="236.40,-4.80 263.60,-4.80"/>
    </edge>
    <edge id=":B0_15" function="internal">
        <lane id=":B0_15_0" index="0" speed="10.36" length="12.07" shape="236.40,-1.60 243.05,-0.65 247.64,2.10"/>
    </edge>
    <edge id=":B0_19" function="internal">
        <lane id=":B0_19_0" index="0" speed="10.36" length="12.44" shape="247.64,2.10 247.80,2.20 250.65,6.95 251.60,13.60"/>
    </edge>
    <edge id=":B1_0" function="internal">
        <lane id=":B1_0_0" index="0" speed="6.51" length="9.03" shape="242.00,263.60 241.65,261.15 240.60,259.40 238.85,258.35 236.40,258.00"/>
    </edge>
    <edge id=":B1_1" function="internal">
        <lane id=":B1_1_0" index="0" speed="12.50" length="27.20" shape="242.00,263.60 242.00,236.40"/>
        <lane id=":B1_1_1" index="1" speed="12.50" length="27.20" shape="245.20,263.60 245.20,236.40"/>
    </edge>
    <edge id=":B1_3" function="internal">
        <lane id=":B1_3_0" index="0" speed="10.36" length="12.07" shape="248.40,263.60 249.35,256.95 252.10,252.36"/>
    </edge>
    <edge id=":B1_16" function="internal">
        <lane id=":B1_16_0" index="0" speed="10.36" length="12.44" shape="252.10,252.36 252.20,252.20 256.95,249.35 263.60,248.40"/>
    </edge>
    <edge id=":B1_4" function="internal">
        <lane id=":B1_4_0" index="0" speed="6.51" length="9.03" shape="263.60,258.00 261.15,258.35 259.40,259.40 258.35,261.15 258.00,263.60"/>
    </edge>
    <edge id=":B1_5" function="internal">
        <lane id=":B1_5_0" index="0" speed="12.50" length="27.20" shape="263.60,258.00 236.40,258.00"/>
        <lane id=":B1_5_1" index="1" speed="12.50" length="27.20" shape="263.60,254.80 236.40,254.80"/>
    </edge>
    <edge id=":B1_7" function="internal">
        <lane id=":B1_7_0" index="0" speed="10.36" length="12.07" shape="263.60,251.60 256.95,250.65 252.36,247.90"/>
    </edge>
    <edge id=":B1_17" function="internal">
        <lane id=":B1_17_0" index="0" speed="10.36" length="12.44" shape="252.36,247.90 252.20,247.80 249.35,243.05 248.40,236.40"/>
    </edge>
    <edge id=":B1_8" function="internal">
        <lane id=":B1_8_0" index="0" speed="6.51" length="9.03" shape="258.00,236.40 258.35,238.85 259.40,240.60 261.15,241.65 263.60,242.00"/>
    </edge>
    <edge id=":B1_9" function="internal">
        <lane id=":B1_9_0" index="0" speed="12.50" length="27.20" shape="258.00,236.40 258.00,263.60"/>
        <lane id=":B1_9_1" index="1" speed="12.50" length="27.20" shape="254.80,236.40 254.80,263.60"/>
    </edge>
    <edge id=":B1_11" function="internal">
        <lane id=":B1_11_0" index="0" speed="10.36" length="12.07" shape="251.60,236.40 250.65,243.05 247.90,247.64"/>
    </edge>
    <edge id=":B1_18" function="internal">
        <lane id=":B1_18_0" index="0" speed="10.36" length="12.44" shape="247.90,247.64 247.80,247.80 243.05,250.65 236.40,251.60"/>
    </edge>
    <edge id=":B1_12" function="internal">
        <lane id=":B1_12_0" index="0" speed="6.51" length="9.03" shape="236.40,242.00 238.85,241.65 240.60,240.60 241.65,238.85 242.00,236.40"/>
    </edge>
    <edge id=":B1_13" function="internal">
        <lane id=":B1_13_0" index="0" speed="12.50" length="27.20" shape="236.40,242.00 263.60,242.00"/>
        <lane id=":B1_13_1" index="1" speed="12.50" length="27.20" shape="236.40,245.20 263.60,245.20"/>
    </edge>
    <edge id=":B1_15" function="internal">
        <lane id=":B1_15_0" index="0" speed="10.36" length="12.07" shape="236.40,248.40 243.05,249.35 247.64,252.10"/>
    </edge>
    <edge id=":B1_19" function="internal">
        <lane id=":B1_19_0" index="0" speed="10.36" length="12.44" shape="247.64,252.10 247.80,252.20 250.65,256.95 251.60,263.60"/>
    </edge>
    <edge id=":B2_0" function="internal">
        <lane id=":B2_0_0" index="0" speed="6.51" length="9.03" shape="242.00,513.60 241.65,511.15 240.60,509.40 238.85,508.35 236.40,508.00"/>
    </edge>
    <edge id=":B2_1" function="internal">
        <lane id=":B2_1_0" index="0" speed="12.50" length="27.20" shape="242.00,513.60 242.00,486.40"/>
        <lane id=":B2_1_1" index="1" speed="12.50" length="27.20" shape="245.20,513.60 245.20,486.40"/>
    </edge>
    <edge id=":B2_3" function="internal">
        <lane id=":B2_3_0" index="0" speed="10.36" length="12.07" shape="248.40,513.60 249.35,506.95 252.10,502.36"/>
    </edge>
    <edge id=":B2_16" function="internal">
        <lane id=":B2_16_0" index="0" speed="10.36" length="12.44" shape="252.10,502.36 252.20,502.20 256.95,499.35 263.60,498.40"/>
    </edge>
    <edge id=":B2_4" function="internal">
        <lane id=":B2_4_0" index="0" speed="6.51" length="9.03" shape="263.60,508.00 261.15,508.35 259.40,509.40 258.35,511.15 258.00,513.60"/>
    </edge>
    <edge id=":B2_5" function="internal">
        <lane id=":B2_5_0" index="0" speed="12.50" length="27.20" shape="263.60,508.00 236.40,508.00"/>
        <lane id=":B2_5_1" index="1" speed="12.50" length="27.20" shape="263.60,504.80 236.40,504.80"/>
    </edge>
    <edge id=":B2_7" function="internal">
        <lane id=":B2_7_0" index="0" speed="10.36" length="12.07" shape="263.60,501.60 256.95,500.65 252.36,497.90"/>
    </edge>
    <edge id=":B2_17" function="internal">
        <lane id=":B2_17_0" index="0" speed="10.36" length="12.44" shape="252.36,497.90 252.20,497.80 249.35,493.05 248.40,486.40"/>
    </edge>
    <edge id=":B2_8" function="internal">
        <lane id=":B2_8_0" index="0" speed="6.51" length="9.03" shape="258.00,486.40 258.35,488.85 259.40,490.60 261.15,491.65 263.60,492.00"/>
    </edge>
    <edge id=":B2_9" function="internal">
        <lane id=":B2_9_0" index="0" speed="12.50" length="27.20" shape="258.00,486.40 258.00,513.60"/>
        <lane id=":B2_9_1" index="1" speed="12.50" length="27.20" shape="254.80,486.40 254.80,513.60"/>
    </edge>
    <edge id=":B2_11" function="internal">
        <lane id=":B2_11_0" index="0" speed="10.36" length="12.07" shape="251.60,486.40 250.65,493.05 247.90,497.64"/>
    </edge>
    <edge id=":B2_18" function="internal">
        <lane id=":B2_18_0" index="0" speed="10.36" length="12.44" shape="247.90,497.64 247.80,497.80 243.05,500.65 236.40,501.60"/>
    </edge>
    <edge id=":B2_12" function="internal">
        <lane id=":B2_12_0" index="0" speed="6.51" length="9.03" shape="236.40,492.00 238.85,491.65 240.60,490.60 241.65,488.85 242.00,486.40"/>
    </edge>
    <edge id=":B2_13" function="internal">
        <lane id=":B2_13_0" index="0" speed="12.50" length="27.20" shape="236.40,492.00 263.60,492.00"/>
        <lane id=":B2_13_1" index="1" speed="12.50" length="27.20" shape="236.40,495.20 263.60,495.20"/>
    </edge>
    <edge id=":B2_15" function="internal">
        <lane id=":B2_15_0" index="0" speed="10.36" length="12.07" shape="236.40,498.40 243.05,499.35 247.64,502.10"/>
    </edge>
    <edge id=":B2_19" function="internal">
        <lane id=":B2_19_0" index="0" speed="10.36" length="12.44" shape="247.64,502.10 247.80,502.20 250.65,506.95 251.60,513.60"/>
    </edge>
    <edge id=":C0_0" function="internal">
        <lane id=":C0_0_0" index="0" speed="6.51" length="9.03" shape="492.00,13.60 491.65,11.15 490.60,9.40 488.85,8.35 486.40,8.00"/>
    </edge>
    <edge id=":C0_1" function="internal">
        <lane id=":C0_1_0" index="0" speed="12.50" length="27.20" shape="492.00,13.60 492.00,-13.60"/>
        <lane id=":C0_1_1" index="1" speed="12.50" length="27.20" shape="495.20,13.60 495.20,-13.60"/>
    </edge>
    <edge id=":C0_3" function="internal">
        <lane id=":C0_3_0" index="0" speed="10.36" length="12.07" shape="498.40,13.60 499.35,6.95 502.10,2.36"/>
    </edge>
    <edge id=":C0_16" function="internal">
        <lane id=":C0_16_0" index="0" speed="10.36" length="12.44" shape="502.10,2.36 502.20,2.20 506.95,-0.65 513.60,-1.60"/>
    </edge>
    <edge id=":C0_4" function="internal">
        <lane id=":C0_4_0" index="0" speed="6.51" length="9.03" shape="513.60,8.00 511.15,8.35 509.40,9.40 508.35,11.15 508.00,13.60"/>
    </edge>
    <edge id=":C0_5" function="internal">
        <lane id=":C0_5_0" index="0" speed="12.50" length="27.20" shape="513.60,8.00 486.40,8.00"/>
        <lane id=":C0_5_1" index="1" speed="12.50" length="27.20" shape="513.60,4.80 486.40,4.80"/>
    </edge>
    <edge id=":C0_7" function="internal">
        <lane id=":C0_7_0" index="0" speed="10.36" length="12.07" shape="513.60,1.60 506.95,0.65 502.36,-2.10"/>
    </edge>
    <edge id=":C0_17" function="internal">
        <lane id=":C0_17_0" index="0" speed="10.36" length="12.44" shape="502.36,-2.10 502.20,-2.20 499.35,-6.95 498.40,-13.60"/>
    </edge>
    <edge id=":C0_8" function="internal">
        <lane id=":C0_8_0" index="0" speed="6.51" length="9.03" shape="508.00,-13.60 508.35,-11.15 509.40,-9.40 511.15,-8.35 513.60,-8.00"/>
    </edge>
    <edge id=":C0_9" function="internal">
        <lane id=":C0_9_0" index="0" speed="12.50" length="27.20" shape="508.00,-13.60 508.00,13.60"/>
        <lane id=":C0_9_1" index="1" speed="12.50" length="27.20" shape="504.80,-13.60 504.80,13.60"/>
    </edge>
    <edge id=":C0_11" function="internal">
        <lane id=":C0_11_0" index="0" speed="10.36" length="12.07" shape="501.60,-13.60 500.65,-6.95 497.90,-2.36"/>
    </edge>
    <edge id=":C0_18" function="internal">
        <lane id=":C0_18_0" index="0" speed="10.36" length="12.44" shape="497.90,-2.36 497.80,-2.20 493.05,0.65 486.40,1.60"/>
    </edge>
    <edge id=":C0_12" function="internal">
        <lane id=":C0_12_0" index="0" speed="6.51" length="9.03" shape="486.40,-8.00 488.85,-8.35 490.60,-9.40 491.65,-11.15 492.00,-13.60"/>
    </edge>
    <edge id=":C0_13" function="internal">
        <lane id=":C0_13_0" index="0" speed="12.50" length="27.20" shape="486.40,-8.00 513.60,-8.00"/>
        <lane id=":C0_13_1" index="1" speed="12.50" length="27.20" shape="486.40,-4.80 513.60,-4.80"/>
    </edge>
    <edge id=":C0_15" function="internal">
        <lane id=":C0_15_0" index="0" speed="10.36" length="12.07" shape="486.40,-1.60 493.05,-0.65 497.64,2.10"/>
    </edge>
    <edge id=":C0_19" function="internal">
        <lane id=":C0_19_0" index="0" speed="10.36" length="12.44" shape="497.64,2.10 497.80,2.20 500.65,6.95 501.60,13.60"/>
    </edge>
    <edge id=":C1_0" function="internal">
        <lane id=":C1_0_0" index="0" speed="6.51" length="9.03" shape="492.00,263.60 491.65,261.15 490.60,259.40 488.85,258.35 486.40,258.00"/>
    </edge>
    <edge id=":C1_1" function="internal">
        <lane id=":C1_1_0" index="0" speed="12.50" length="27.20" shape="492.00,263.60 492.00,236.40"/>
        <lane id=":C1_1_1" index="1" speed="12.50" length="27.20" shape="495.20,263.60 495.20,236.40"/>
    </edge>
    <edge id=":C1_3" function="internal">
        <lane id=":C1_3_0" index="0" speed="10.36" length="12.07" shape="498.40,263.60 499.35,256.95 502.10,252.36"/>
    </edge>
    <edge id=":C1_16" function="internal">
        <lane id=":C1_16_0" index="0" speed="10.36" length="12.44" shape="502.10,252.36 502.20,252.20 506.95,249.35 513.60,248.40"/>
    </edge>
    <edge id=":C1_4" function="internal">
        <lane id=":C1_4_0" index="0" speed="6.51" length="9.03" shape="513.60,258.00 511.15,258.35 509.40,259.40 508.35,261.15 508.00,263.60"/>
    </edge>
    <edge id=":C1_5" function="internal">
        <lane id=":C1_5_0" index="0" speed="12.50" length="27.20" shape="513.60,258.00 486.40,258.00"/>
        <lane id=":C1_5_1" index="1" speed="12.50" length="27.20" shape="513.60,254.80 486.40,254.80"/>
    </edge>
    <edge id=":C1_7" function="internal">
        <lane id=":C1_7_0" index="0" speed="10.36" length="12.07" shape="513.60,251.60 506.95,250.65 502.36,247.90"/>
    </edge>
    <edge id=":C1_17" function="internal">
        <lane id=":C1_17_0" index="0" speed="10.36" length="12.44" shape="502.36,247.90 502.20,247.80 499.35,243.05 498.40,236.40"/>
    </edge>
    <edge id=":C1_8" function="internal">
        <lane id=":C1_8_0" index="0" speed="6.51" length="9.03" shape="508.00,236.40 508.35,238.85 509.40,240.60 511.15,241.65 513.60,242.00"/>
    </edge>
    <edge id=":C1_9" function="internal">
        <lane id=":C1_9_0" index="0" speed="12.50" length="27.20" shape="508.00,236.40 508.00,263.60"/>
        <lane id=":C1_9_1" index="1" speed="12.50" length="27.20" shape="504.80,236.40 504.80,263.60"/>
    </edge>
    <edge id=":C1_11" function="internal">
        <lane id=":C1_11_0" index="0" speed="10.36" length="12.07" shape="501.60,236.40 500.65,243.05 497.90,247.64"/>
    </edge>
    <edge id=":C1_18" function="internal">
        <lane id=":C1_18_0" index="0" speed="10.36" length="12.44" shape="497.90,247.64 497.80,247.80 493.05,250.65 486.40,251.60"/>
    </edge>
    <edge id=":C1_12" function="internal">
        <lane id=":C1_12_0" index="0" speed="6.51" length="9.03" shape="486.40,242.00 488.85,241.65 490.60,240.60 491.65,238.85 492.00,236.40"/>
    </edge>
    <edge id=":C1_13" function="internal">
        <lane id=":C1_13_0" index="0" speed="12.50" length="27.20" shape="486.40,242.00 513.60,242.00"/>
        <lane id=":C1_13_1" index="1" speed="12.50" length="27.20" shape="486.40,245.20 513.60,245.20"/>
    </edge>
    <edge id=":C1_15" function="internal">
        <lane id=":C1_15_0" index="0" speed="10.36" length="12.07" shape="486.40,248.40 493.05,249.35 497.64,252.10"/>
    </edge>
    <edge id=":C1_19" function="internal">
        <lane id=":C1_19_0" index="0" speed="10.36" length="12.44" shape="497.64,252.10 497.80,252.20 500.65,256.95 501.60,263.60"/>
    </edge>
    <edge id=":C2_0" function="internal">
        <lane id=":C2_0_0" index="0" speed="6.51" length="9.03" shape="492.00,513.60 491.65,511.15 490.60,509.40 488.85,508.35 486.40,508.00"/>
    </edge>
    <edge id=":C2_1" function="internal">
        <lane id=":C2_1_0" index="0" speed="12.50" length="27.20" shape="492.00,513.60 492.00,486.40"/>
        <lane id=":C2_1_1" index="1" speed="12.50" length="27.20" shape="495.20,513.60 495.20,486.40"/>
    </edge>
    <edge id=":C2_3" function="internal">
        <lane id=":C2_3_0" index="0" speed="10.36" length="12.07" shape="498.40,513.60 499.35,506.95 502.10,502.36"/>
    </edge>
    <edge id=":C2_16" function="internal">
        <lane id=":C2_16_0" index="0" speed="10.36" length="12.44" shape="502.10,502.36 502.20,502.20 506.95,499.35 513.60,498.40"/>
    </edge>
    <edge id=":C2_4" function="internal">
        <lane id=":C2_4_0" index="0" speed="6.51" length="9.03" shape="513.60,508.00 511.15,508.35 509.40,509.40 508.35,511.15 508.00,513.60"/>
    </edge>
    <edge id=":C2_5" function="internal">
        <lane id=":C2_5_0" index="0" speed="12.50" length="27.20" shape="513.60,508.00 486.40,508.00"/>
        <lane id=":C2_5_1" index="1" speed="12.50" length="27.20" shape="513.60,504.80 486.40,504.80"/>
    </edge>
    <edge id=":C2_7" function="internal">
        <lane id=":C2_7_0" index="0" speed="10.36" length="12.07" shape="513.60,501.60 506.95,500.65 502.36,497.90"/>
    </edge>
    <edge id=":C2_17" function="internal">
        <lane id=":C2_17_0" index="0" speed="10.36" length="12.44" shape="502.36,497.90 502.20,497.80 499.35,493.05 498.40,486.40"/>
    </edge>
    <edge id=":C2_8" function="internal">
        <lane id=":C2_8_0" index="0" speed="6.51" length="9.03" shape="508.00,486.40 508.35,488.85 509.40,490.60 511.15,491.65 513.60,492.00"/>
    </edge>
    <edge id=":C2_9" function="internal">
        <lane id=":C2_9_0" index="0" speed="12.50" length="27.20" shape="508.00,486.40 508.00,513.60"/>
        <lane id=":C2_9_1" index="1" speed="12.50" length="27.20" shape="504.80,486.40 504.80,513.60"/>
    </edge>
    <edge id=":C2_11" function="internal">
        <lane id=":C2_11_0" index="0" speed="10.36" length="12.07" shape="501.60,486.40 500.65,493.05 497.90,497.64"/>
    </edge>
    <edge id=":C2_18" function="internal">
        <lane id=":C2_18_0" index="0" speed="10.36" length="12.44" shape="497.90,497.64 497.80,497.80 493.05,500.65 486.40,501.60"/>
    </edge>
    <edge id=":C2_12" function="internal">
        <lane id=":C2_12_0" index="0" speed="6.51" length="9.03" shape="486.40,492.00 488.85,491.65 490.60,490.60 491.65,488.85 492.00,486.40"/>
    </edge>
    <edge id=":C2_13" function="internal">
        <lane id=":C2_13_0" index="0" speed="12.50" length="27.20" shape="486.40,492.00 513.60,492.00"/>
        <lane id=":C2_13_1" index="1" speed="12.50" length="27.20" shape="486.40,495.20 513.60,495.20"/>
    </edge>
    <edge id=":C2_15" function="internal">
        <lane id=":C2_15_0" index="0" speed="10.36" length="12.07" shape="486.40,498.40 493.05,499.35 497.64,502.10"/>
    </edge>
    <edge id=":C2_19" function="internal">
        <lane id=":C2_19_0" index="0" speed="10.36" length="12.44" shape="497.64,502.10 497.80,502.20 500.65,506.95 501.60,513.60"/>
    </edge>

    <edge id="A0A1" from="A0" to="A1" priority="-1">
        <lane id="A0A1_0" index="0" speed="12.50" length="222.80" shape="8.00,13.60 8.00,236.40"/>
        <lane id="A0A1_1" index="1" speed="12.50" length="222.80" shape="4.80,13.60 4.80,236.40"/>
        <lane id="A0A1_2" index="2" speed="12.50" length="222.80" shape="1.60,13.60 1.60,236.40"/>
    </edge>
    <edge id="A0B0" from="A0" to="B0" priority="-1">
        <lane id="A0B0_0" index="0" speed="12.50" length="222.80" shape="13.60,-8.00 236.40,-8.00"/>
        <lane id="A0B0_1" index="1" speed="12.50" length="222.80" shape="13.60,-4.80 236.40,-4.80"/>
        <lane id="A0B0_2" index="2" speed="12.50" length="222.80" shape="13.60,-1.60 236.40,-1.60"/>
    </edge>
    <edge id="A0bottom0" from="A0" to="bottom0" priority="-1">
        <lane id="A0bottom0_0" index="0" speed="12.50" length="236.40" shape="-8.00,-13.60 -8.00,-250.00"/>
        <lane id="A0bottom0_1" index="1" speed="12.50" length="236.40" shape="-4.80,-13.60 -4.80,-250.00"/>
        <lane id="A0bottom0_2" index="2" speed="12.50" length="236.40" shape="-1.60,-13.60 -1.60,-250.00"/>
    </edge>
    <edge id="A0left0" from="A0" to="left0" priority="-1">
        <lane id="A0left0_0" index="0" speed="12.50" length="236.40" shape="-13.60,8.00 -250.00,8.00"/>
        <lane id="A0left0_1" index="1" speed="12.50" length="236.40" shape="-13.60,4.80 -250.00,4.80"/>
        <lane id="A0left0_2" index="2" speed="12.50" length="236.40" shape="-13.60,1.60 -250.00,1.60"/>
    </edge>
    <edge id="A1A0" from="A1" to="A0" priority="-1">
        <lane id="A1A0_0" index="0" speed="12.50" length="222.80" shape="-8.00,236.40 -8.00,13.60"/>
        <lane id="A1A0_1" index="1" speed="12.50" length="222.80" shape="-4.80,236.40 -4.80,13.60"/>
        <lane id="A1A0_2" index="2" speed="12.50" length="222.80" shape="-1.60,236.40 -1.60,13.60"/>
    </edge>
    <edge id="A1A2" from="A1" to="A2" priority="-1">
        <lane id="A1A2_0" index="0" speed="12.50" length="222.80" shape="8.00,263.60 8.00,486.40"/>
        <lane id="A1A2_1" index="1" speed="12.50" length="222.80" shape="4.80,263.60 4.80,486.40"/>
        <lane id="A1A2_2" index="2" speed="12.50" length="222.80" shape="1.60,263.60 1.60,486.40"/>
    </edge>
    <edge id="A1B1" from="A1" to="B1" priority="-1">
        <lane id="A1B1_0" index="0" speed="12.50" length="222.80" shape="13.60,242.00 236.40,242.00"/>
        <lane id="A1B1_1" index="1" speed="12.50" length="222.80" shape="13.60,245.20 236.40,245.20"/>
        <lane id="A1B1_2" index="2" speed="12.50" length="222.80" shape="13.60,248.40 236.40,248.40"/>
    </edge>
    <edge id="A1left1" from="A1" to="left1" priority="-1">
        <lane id="A1left1_0" index="0" speed="12.50" length="236.40" shape="-13.60,258.00 -250.00,258.00"/>
        <lane id="A1left1_1" index="1" speed="12.50" length="236.40" shape="-13.60,254.80 -250.00,254.80"/>
        <lane id="A1left1_2" index="2" speed="12.50" length="236.40" shape="-13.60,251.60 -250.00,251.60"/>
    </edge>
    <edge id="A2A1" from="A2" to="A1" priority="-1">
        <lane id="A2A1_0" index="0" speed="12.50" length="222.80" shape="-8.00,486.40 -8.00,263.60"/>
        <lane id="A2A1_1" index="1" speed="12.50" length="222.80" shape="-4.80,486.40 -4.80,263.60"/>
        <lane id="A2A1_2" index="2" speed="12.50" length="222.80" shape="-1.60,486.40 -1.60,263.60"/>
    </edge>
    <edge id="A2B2" from="A2" to="B2" priority="-1">
        <lane id="A2B2_0" index="0" speed="12.50" length="222.80" shape="13.60,492.00 236.40,492.00"/>
        <lane id="A2B2_1" index="1" speed="12.50" length="222.80" shape="13.60,495.20 236.40,495.20"/>
        <lane id="A2B2_2" index="2" speed="12.50" length="222.80" shape="13.60,498.40 236.40,498.40"/>
    </edge>
    <edge id="A2left2" from="A2" to="left2" priority="-1">
        <lane id="A2left2_0" index="0" speed="12.50" length="236.40" shape="-13.60,508.00 -250.00,508.00"/>
        <lane id="A2left2_1" index="1" speed="12.50" length="236.40" shape="-13.60,504.80 -250.00,504.80"/>
        <lane id="A2left2_2" index="2" speed="12.50" length="236.40" shape="-13.60,501.60 -250.00,501.60"/>
    </edge>
    <edge id="A2top0" from="A2" to="top0" priority="-1">
        <lane id="A2top0_0" index="0" speed="12.50" length="236.40" shape="8.00,513.60 8.00,750.00"/>
        <lane id="A2top0_1" index="1" speed="12.50" length="236.40" shape="4.80,513.60 4.80,750.00"/>
        <lane id="A2top0_2" index="2" speed="12.50" length="236.40" shape="1.60,513.60 1.60,750.00"/>
    </edge>
    <edge id="B0A0" from="B0" to="A0" priority="-1">
        <lane id="B0A0_0" index="0" speed="12.50" length="222.80" shape="236.40,8.00 13.60,8.00"/>
        <lane id="B0A0_1" index="1" speed="12.50" length="222.80" shape="236.40,4.80 13.60,4.80"/>
        <lane id="B0A0_2" index="2" speed="12.50" length="222.80" shape="236.40,1.60 13.60,1.60"/>
    </edge>
    <edge id="B0B1" from="B0" to="B1" priority="-1">
        <lane id="B0B1_0" index="0" speed="12.50" length="222.80" shape="258.00,13.60 258.00,236.40"/>
        <lane id="B0B1_1" index="1" speed="12.50" length="222.80" shape="254.80,13.60 254.80,236.40"/>
        <lane id="B0B1_2" index="2" speed="12.50" length="222.80" shape="251.60,13.60 251.60,236.40"/>
    </edge>
    <edge id="B0C0" from="B0" to="C0" priority="-1">
        <lane id="B0C0_0" index="0" speed="12.50" length="222.80" shape="263.60,-8.00 486.40,-8.00"/>
        <lane id="B0C0_1" index="1" speed="12.50" length="222.80" shape="263.60,-4.80 486.40,-4.80"/>
        <lane id="B0C0_2" index="2" speed="12.50" length="222.80" shape="263.60,-1.60 486.40,-1.60"/>
    </edge>
    <edge id="B0bottom1" from="B0" to="bottom1" priority="-1">
        <lane id="B0bottom1_0" index="0" speed="12.50" length="236.40" shape="242.00,-13.60 242.00,-250.00"/>
        <lane id="B0bottom1_1" index="1" speed="12.50" length="236.40" shape="245.20,-13.60 245.20,-250.00"/>
        <lane id="B0bottom1_2" index="2" speed="12.50" length="236.40" shape="248.40,-13.60 248.40,-250.00"/>
    </edge>
    <edge id="B1A1" from="B1" to="A1" priority="-1">
        <lane id="B1A1_0" index="0" speed="12.50" length="222.80" shape="236.40,258.00 13.60,258.00"/>
        <lane id="B1A1_1" index="1" speed="12.50" length="222.80" shape="236.40,254.80 13.60,254.80"/>
        <lane id="B1A1_2" index="2" speed="12.50" length="222.80" shape="236.40,251.60 13.60,251.60"/>
    </edge>
    <edge id="B1B0" from="B1" to="B0" priority="-1">
        <lane id="B1B0_0" index="0" speed="12.50" length="222.80" shape="242.00,236.40 242.00,13.60"/>
        <lane id="B1B0_1" index="1" speed="12.50" length="222.80" shape="245.20,236.40 245.20,13.60"/>
        <lane id="B1B0_2" index="2" speed="12.50" length="222.80" shape="248.40,236.40 248.40,13.60"/>
    </edge>
    <edge id="B1B2" from="B1" to="B2" priority="-1">
        <lane id="B1B2_0" index="0" speed="12.50" length="222.80" shape="258.00,263.60 258.00,486.40"/>
        <lane id="B1B2_1" index="1" speed="12.50" length="222.80" shape="254.80,263.60 254.80,486.40"/>
        <lane id="B1B2_2" index="2" speed="12.50" length="222.80" shape="251.60,263.60 251.60,486.40"/>
    </edge>
    <edge id="B1C1" from="B1" to="C1" priority="-1">
        <lane id="B1C1_0" index="0" speed="12.50" length="222.80" shape="263.60,242.00 486.40,242.00"/>
        <lane id="B1C1_1" index="1" speed="12.50" length="222.80" shape="263.60,245.20 486.40,245.20"/>
        <lane id="B1C1_2" index="2" speed="12.50" length="222.80" shape="263.60,248.40 486.40,248.40"/>
    </edge>
    <edge id="B2A2" from="B2" to="A2" priority="-1">
        <lane id="B2A2_0" index="0" speed="12.50" length="222.80" shape="236.40,508.00 13.60,508.00"/>
        <lane id="B2A2_1" index="1" speed="12.50" length="222.80" shape="236.40,504.80 13.60,504.80"/>
        <lane id="B2A2_2" index="2" speed="12.50" length="222.80" shape="236.40,501.60 13.60,501.60"/>
    </edge>
    <edge id="B2B1" from="B2" to="B1" priority="-1">
        <lane id="B2B1_0" index="0" speed="12.50" length="222.80" shape="242.00,486.40 242.00,263.60"/>
        <lane id="B2B1_1" index="1" speed="12.50" length="222.80" shape="245.20,486.40 245.20,263.60"/>
        <lane id="B2B1_2" index="2" speed="12.50" length="222.80" shape="248.40,486.40 248.40,263.60"/>
    </edge>
    <edge id="B2C2" from="B2" to="C2" priority="-1">
        <lane id="B2C2_0" index="0" speed="12.50" length="222.80" shape="263.60,492.00 486.40,492.00"/>
        <lane id="B2C2_1" index="1" speed="12.50" length="222.80" shape="263.60,495.20 486.40,495.20"/>
        <lane id="B2C2_2" index="2" speed="12.50" length="222.80" shape="263.60,498.40 486.40,498.40"/>
    </edge>
    <edge id="B2top1" from="B2" to="top1" priority="-1">
        <lane id="B2top1_0" index="0" speed="12.50" length="236.40" shape="258.00,513.60 258.00,750.00"/>
        <lane id="B2top1_1" index="1" speed="12.50" length="236.40" shape="254.80,513.60 254.80,750.00"/>
        <lane id="B2top1_2" index="2" speed="12.50" length="236.40" shape="251.60,513.60 251.60,750.00"/>
    </edge>
    <edge id="C0B0" from="C0" to="B0" priority="-1">
        <lane id="C0B0_0" index="0" speed="12.50" length="222.80" shape="486.40,8.00 263.60,8.00"/>
        <lane id="C0B0_1" index="1" speed="12.50" length="222.80" shape="486.40,4.80 263.60,4.80"/>
        <lane id="C0B0_2" index="2" speed="12.50" length="222.80" shape="486.40,1.60 263.60,1.60"/>
    </edge>
    <edge id="C0C1" from="C0" to="C1" priority="-1">
        <lane id="C0C1_0" index="0" speed="12.50" length="222.80" shape="508.00,13.60 508.00,236.40"/>
        <lane id="C0C1_1" index="1" speed="12.50" length="222.80" shape="504.80,13.60 504.80,236.40"/>
        <lane id="C0C1_2" index="2" speed="12.50" length="222.80" shape="501.60,13.60 501.60,236.40"/>
    </edge>
    <edge id="C0bottom2" from="C0" to="bottom2" priority="-1">
        <lane id="C0bottom2_0" index="0" speed="12.50" length="236.40" shape="492.00,-13.60 492.00,-250.00"/>
        <lane id="C0bottom2_1" index="1" speed="12.50" length="236.40" shape="495.20,-13.60 495.20,-250.00"/>
        <lane id="C0bottom2_2" index="2" speed="12.50" length="236.40" shape="498.40,-13.60 498.40,-250.00"/>
    </edge>
    <edge id="C0right0" from="C0" to="right0" priority="-1">
        <lane id="C0right0_0" index="0" speed="12.50" length="236.40" shape="513.60,-8.00 750.00,-8.00"/>
        <lane id="C0right0_1" index="1" speed="12.50" length="236.40" shape="513.60,-4.80 750.00,-4.80"/>
        <lane id="C0right0_2" index="2" speed="12.50" length="236.40" shape="513.60,-1.60 750.00,-1.60"/>
    </edge>
    <edge id="C1B1" from="C1" to="B1" priority="-1">
        <lane id="C1B1_0" index="0" speed="12.50" length="222.80" shape="486.40,258.00 263.60,258.00"/>
        <lane id="C1B1_1" index="1" speed="12.50" length="222.80" shape="486.40,254.80 263.60,254.80"/>
        <lane id="C1B1_2" index="2" speed="12.50" length="222.80" shape="486.40,251.60 263.60,251.60"/>
    </edge>
    <edge id="C1C0" from="C1" to="C0" priority="-1">
        <lane id="C1C0_0" index="0" speed="12.50" length="222.80" shape="492.00,236.40 492.00,13.60"/>
        <lane id="C1C0_1" index="1" speed="12.50" length="222.80" shape="495.20,236.40 495.20,13.60"/>
        <lane id="C1C0_2" index="2" speed="12.50" length="222.80" shape="498.40,236.40 498.40,13.60"/>
    </edge>
    <edge id="C1C2" from="C1" to="C2" priority="-1">
        <lane id="C1C2_0" index="0" speed="12.50" length="222.80" shape="508.00,263.60 508.00,486.40"/>
        <lane id="C1C2_1" index="1" speed="12.50" length="222.80" shape="504.80,263.60 504.80,486.40"/>
        <lane id="C1C2_2" index="2" speed="12.50" length="222.80" shape="501.60,263.60 501.60,486.40"/>
    </edge>
    <edge id="C1right1" from="C1" to="right1" priority="-1">
        <lane id="C1right1_0" index="0" speed="12.50" length="236.40" shape="513.60,242.00 750.00,242.00"/>
        <lane id="C1right1_1" index="1" speed="12.50" length="236.40" shape="513.60,245.20 750.00,245.20"/>
        <lane id="C1right1_2" index="2" speed="12.50" length="236.40" shape="513.60,248.40 750.00,248.40"/>
    </edge>
    <edge id="C2B2" from="C2" to="B2" priority="-1">
        <lane id="C2B2_0" index="0" speed="12.50" length="222.80" shape="486.40,508.00 263.60,508.00"/>
        <lane id="C2B2_1" index="1" speed="12.50" length="222.80" shape="486.40,504.80 263.60,504.80"/>
        <lane id="C2B2_2" index="2" speed="12.50" length="222.80" shape="486.40,501.60 263.60,501.60"/>
    </edge>
    <edge id="C2C1" from="C2" to="C1" priority="-1">
        <lane id="C2C1_0" index="0" speed="12.50" length="222.80" shape="492.00,486.40 492.00,263.60"/>
        <lane id="C2C1_1" index="1" speed="12.50" length="222.80" shape="495.20,486.40 495.20,263.60"/>
        <lane id="C2C1_2" index="2" speed="12.50" length="222.80" shape="498.40,486.40 498.40,263.60"/>
    </edge>
    <edge id="C2right2" from="C2" to="right2" priority="-1">
        <lane id="C2right2_0" index="0" speed="12.50" length="236.40" shape="513.60,492.00 750.00,492.00"/>
        <lane id="C2right2_1" index="1" speed="12.50" length="236.40" shape="513.60,495.20 750.00,495.20"/>
        <lane id="C2right2_2" index="2" speed="12.50" length="236.40" shape="513.60,498.40 750.00,498.40"/>
    </edge>
    <edge id="C2top2" from="C2" to="top2" priority="-1">
        <lane id="C2top2_0" index="0" speed="12.50" length="236.40" shape="508.00,513.60 508.00,750.00"/>
        <lane id="C2top2_1" index="1" speed="12.50" length="236.40" shape="504.80,513.60 504.80,750.00"/>
        <lane id="C2top2_2" index="2" speed="12.50" length="236.40" shape="501.60,513.60 501.60,750.00"/>
    </edge>
    <edge id="bottom0A0" from="bottom0" to="A0" priority="-1">
        <lane id="bottom0A0_0" index="0" speed="12.50" length="236.40" shape="8.00,-250.00 8.00,-13.60"/>
        <lane id="bottom0A0_1" index="1" speed="12.50" length="236.40" shape="4.80,-250.00 4.80,-13.60"/>
        <lane id="bottom0A0_2" index="2" speed="12.50" length="236.40" shape="1.60,-250.00 1.60,-13.60"/>
    </edge>
    <edge id="bottom1B0" from="bottom1" to="B0" priority="-1">
        <lane id="bottom1B0_0" index="0" speed="12.50" length="236.40" shape="258.00,-250.00 258.00,-13.60"/>
        <lane id="bottom1B0_1" index="1" speed="12.50" length="236.40" shape="254.80,-250.00 254.80,-13.60"/>
        <lane id="bottom1B0_2" index="2" speed="12.50" length="236.40" shape="251.60,-250.00 251.60,-13.60"/>
    </edge>
    <edge id="bottom2C0" from="bottom2" to="C0" priority="-1">
        <lane id="bottom2C0_0" index="0" speed="12.50" length="236.40" shape="508.00,-250.00 508.00,-13.60"/>
        <lane id="bottom2C0_1" index="1" speed="12.50" length="236.40" shape="504.80,-250.00 504.80,-13.60"/>
        <lane id="bottom2C0_2" index="2" speed="12.50" length="236.40" shape="501.60,-250.00 501.60,-13.60"/>
    </edge>
    <edge id="left0A0" from="left0" to="A0" priority="-1">
        <lane id="left0A0_0" index="0" speed="12.50" length="236.40" shape="-250.00,-8.00 -13.60,-8.00"/>
        <lane id="left0A0_1" index="1" speed="12.50" length="236.40" shape="-250.00,-4.80 -13.60,-4.80"/>
        <lane id="left0A0_2" index="2" speed="12.50" length="236.40" shape="-250.00,-1.60 -13.60,-1.60"/>
    </edge>
    <edge id="left1A1" from="left1" to="A1" priority="-1">
        <lane id="left1A1_0" index="0" speed="12.50" length="236.40" shape="-250.00,242.00 -13.60,242.00"/>
        <lane id="left1A1_1" index="1" speed="12.50" length="236.40" shape="-250.00,245.20 -13.60,245.20"/>
        <lane id="left1A1_2" index="2" speed="12.50" length="236.40" shape="-250.00,248.40 -13.60,248.40"/>
    </edge>
    <edge id="left2A2" from="left2" to="A2" priority="-1">
        <lane id="left2A2_0" index="0" speed="12.50" length="236.40" shape="-250.00,492.00 -13.60,492.00"/>
        <lane id="left2A2_1" index="1" speed="12.50" length="236.40" shape="-250.00,495.20 -13.60,495.20"/>
        <lane id="left2A2_2" index="2" speed="12.50" length="236.40" shape="-250.00,498.40 -13.60,498.40"/>
    </edge>
    <edge id="right0C0" from="right0" to="C0" priority="-1">
        <lane id="right0C0_0" index="0" speed="12.50" length="236.40" shape="750.00,8.00 513.60,8.00"/>
        <lane id="right0C0_1" index="1" speed="12.50" length="236.40" shape="750.00,4.80 513.60,4.80"/>
        <lane id="right0C0_2" index="2" speed="12.50" length="236.40" shape="750.00,1.60 513.60,1.60"/>
    </edge>
    <edge id="right1C1" from="right1" to="C1" priority="-1">
        <lane id="right1C1_0" index="0" speed="12.50" length="236.40" shape="750.00,258.00 513.60,258.00"/>
        <lane id="right1C1_1" index="1" speed="12.50" length="236.40" shape="750.00,254.80 513.60,254.80"/>
        <lane id="right1C1_2" index="2" speed="12.50" length="236.40" shape="750.00,251.60 513.60,251.60"/>
    </edge>
    <edge id="right2C2" from="right2" to="C2" priority="-1">
        <lane id="right2C2_0" index="0" speed="12.50" length="236.40" shape="750.00,508.00 513.60,508.00"/>
        <lane id="right2C2_1" index="1" speed="12.50" length="236.40" shape="750.00,504.80 513.60,504.80"/>
        <lane id="right2C2_2" index="2" speed="12.50" length="236.40" shape="750.00,501.60 513.60,501.60"/>
    </edge>
    <edge id="top0A2" from="top0" to="A2" priority="-1">
        <lane id="top0A2_0" index="0" speed="12.50" length="236.40" shape="-8.00,750.00 -8.00,513.60"/>
        <lane id="top0A2_1" index="1" speed="12.50" length="236.40" shape="-4.80,750.00 -4.80,513.60"/>
        <lane id="top0A2_2" index="2" speed="12.50" length="236.40" shape="-1.60,750.00 -1.60,513.60"/>
    </edge>
    <edge id="top1B2" from="top1" to="B2" priority="-1">
        <lane id="top1B2_0" index="0" speed="12.50" length="236.40" shape="242.00,750.00 242.00,513.60"/>
        <lane id="top1B2_1" index="1" speed="12.50" length="236.40" shape="245.20,750.00 245.20,513.60"/>
        <lane id="top1B2_2" index="2" speed="12.50" length="236.40" shape="248.40,750.00 248.40,513.60"/>
    </edge>
    <edge id="top2C2" from="top2" to="C2" priority="-1">
        <lane id="top2C2_0" index="0" speed="12.50" length="236.40" shape="492.00,750.00 492.00,513.60"/>
        <lane id="top2C2_1" index="1" speed="12.50" length="236.40" shape="495.20,750.00 495.20,513.60"/>
        <lane id="top2C2_2" index="2" speed="12.50" length="236.40" shape="498.40,750.00 498.40,513.60"/>
    </edge>

    <tlLogic id="A0" type="actuated" programID="0" offset="0">
        <phase duration="25" state="GGGgrrrrGGGgrrrr" minDur="5" maxDur="25"/>
        <phase duration="3"  state="yyygrrrryyygrrrr"/>
        <phase duration="6"  state="rrrGrrrrrrrGrrrr" minDur="5" maxDur="25"/>
        <phase duration="3"  state="rrryrrrrrrryrrrr"/>
        <phase duration="25" state="rrrrGGGgrrrrGGGg" minDur="5" maxDur="25"/>
        <phase duration="3"  state="rrrryyygrrrryyyg"/>
        <phase duration="6"  state="rrrrrrrGrrrrrrrG" minDur="5" maxDur="25"/>
        <phase duration="3"  state="rrrrrrryrrrrrrry"/>
    </tlLogic>
    <tlLogic id="A1" type="actuated" programID="0" offset="0">
        <phase duration="25" state="GGGgrrrrGGGgrrrr" minDur="5" maxDur="25"/>
        <phase duration="3"  state="yyygrrrryyygrrrr"/>
        <phase duration="6"  state="rrrGrrrrrrrGrrrr" minDur="5" maxDur="25"/>
        <phase duration="3"  state="rrryrrrrrrryrrrr"/>
        <phase duration="25" state="rrrrGGGgrrrrGGGg" minDur="5" maxDur="25"/>
        <phase duration="3"  state="rrrryyygrrrryyyg"/>
        <phase duration="6"  state="rrrrrrrGrrrrrrrG" minDur="5" maxDur="25"/>
        <phase duration="3"  state="rrrrrrryrrrrrrry"/>
    </tlLogic>
    <tlLogic id="A2" type="actuated" programID="0" offset="0">
        <phase duration="25" state="GGGgrrrrGGGgrrrr" minDur="5" maxDur="25"/>
        <phase duration="3"  state="yyygrrrryyygrrrr"/>
        <phase duration="6"  state="rrrGrrrrrrrGrrrr" minDur="5" maxDur="25"/>
        <phase duration="3"  state="rrryrrrrrrryrrrr"/>
        <phase duration="25" state="rrrrGGGgrrrrGGGg" minDur="5" maxDur="25"/>
        <phase duration="3"  state="rrrryyygrrrryyyg"/>
        <phase duration="6"  state="rrrrrrrGrrrrrrrG" minDur="5" maxDur="25"/>
        <phase duration="3"  state="rrrrrrryrrrrrrry"/>
    </tlLogic>
    <tlLogic id="B0" type="actuated" programID="0" offset="0">
        <phase duration="25" state="GGGgrrrrGGGgrrrr" minDur="5" maxDur="25"/>
        <phase duration="3"  state="yyygrrrryyygrrrr"/>
        <phase duration="6"  state="rrrGrrrrrrrGrrrr" minDur="5" maxDur="25"/>
        <phase duration="3"  state="rrryrrrrrrryrrrr"/>
        <phase duration="25" state="rrrrGGGgrrrrGGGg" minDur="5" maxDur="25"/>
        <phase duration="3"  state="rrrryyygrrrryyyg"/>
        <phase duration="6"  state="rrrrrrrGrrrrrrrG" minDur="5" maxDur="25"/>
        <phase duration="3"  state="rrrrrrryrrrrrrry"/>
    </tlLogic>
    <tlLogic id="B1" type="actuated" programID="0" offset="0">
        <phase duration="25" state="GGGgrrrrGGGgrrrr" minDur="5" maxDur="25"/>
        <phase duration="3"  state="yyygrrrryyygrrrr"/>
        <phase duration="6"  state="rrrGrrrrrrrGrrrr" minDur="5" maxDur="25"/>
        <phase duration="3"  state="rrryrrrrrrryrrrr"/>
        <phase duration="25" state="rrrrGGGgrrrrGGGg" minDur="5" maxDur="25"/>
        <phase duration="3"  state="rrrryyygrrrryyyg"/>
        <phase duration="6"  state="rrrrrrrGrrrrrrrG" minDur="5" maxDur="25"/>
        <phase duration="3"  state="rrrrrrryrrrrrrry"/>
    </tlLogic>
    <tlLogic id="B2" type="actuated" programID="0" offset="0">
        <phase duration="25" state="GGGgrrrrGGGgrrrr" minDur="5" maxDur="25"/>
        <phase duration="3"  state="yyygrrrryyygrrrr"/>
        <phase duration="6"  state="rrrGrrrrrrrGrrrr" minDur="5" maxDur="25"/>
        <phase duration="3"  state="rrryrrrrrrryrrrr"/>
        <phase duration="25" state="rrrrGGGgrrrrGGGg" minDur="5" maxDur="25"/>
        <phase duration="3"  state="rrrryyygrrrryyyg"/>
        <phase duration="6"  state="rrrrrrrGrrrrrrrG" minDur="5" maxDur="25"/>
        <phase duration="3"  state="rrrrrrryrrrrrrry"/>
    </tlLogic>
    <tlLogic id="C0" type="actuated" programID="0" offset="0">
        <phase duration="25" state="GGGgrrrrGGGgrrrr" minDur="5" maxDur="25"/>
        <phase duration="3"  state="yyygrrrryyygrrrr"/>
        <phase duration="6"  state="rrrGrrrrrrrGrrrr" minDur="5" maxDur="25"/>
        <phase duration="3"  state="rrryrrrrrrryrrrr"/>
        <phase duration="25" state="rrrrGGGgrrrrGGGg" minDur="5" maxDur="25"/>
        <phase duration="3"  state="rrrryyygrrrryyyg"/>
        <phase duration="6"  state="rrrrrrrGrrrrrrrG" minDur="5" maxDur="25"/>
        <phase duration="3"  state="rrrrrrryrrrrrrry"/>
    </tlLogic>
    <tlLogic id="C1" type="actuated" programID="0" offset="0">
        <phase duration="25" state="GGGgrrrrGGGgrrrr" minDur="5" maxDur="25"/>
        <phase duration="3"  state="yyygrrrryyygrrrr"/>
        <phase duration="6"  state="rrrGrrrrrrrGrrrr" minDur="5" maxDur="25"/>
        <phase duration="3"  state="rrryrrrrrrryrrrr"/>
        <phase duration="25" state="rrrrGGGgrrrrGGGg" minDur="5" maxDur="25"/>
        <phase duration="3"  state="rrrryyygrrrryyyg"/>
        <phase duration="6"  state="rrrrrrrGrrrrrrrG" minDur="5" maxDur="25"/>
        <phase duration="3"  state="rrrrrrryrrrrrrry"/>
    </tlLogic>
    <tlLogic id="C2" type="actuated" programID="0" offset="0">
        <phase duration="25" state="GGGgrrrrGGGgrrrr" minDur="5" maxDur="25"/>
        <phase duration="3"  state="yyygrrrryyygrrrr"/>
        <phase duration="6"  state="rrrGrrrrrrrGrrrr" minDur="5" maxDur="25"/>
        <phase duration="3"  state="rrryrrrrrrryrrrr"/>
        <phase duration="25" state="rrrrGGGgrrrrGGGg" minDur="5" maxDur="25"/>
        <phase duration="3"  state="rrrryyygrrrryyyg"/>
        <phase duration="6"  state="rrrrrrrGrrrrrrrG" minDur="5" maxDur="25"/>
        <phase duration="3"  state="rrrrrrryrrrrrrry"/>
    </tlLogic>

    <junction id="A0" type="traffic_light" x="0.00" y="0.00" incLanes="A1A0_0 A1A0_1 A1A0_2 B0A0_0 B0A0_1 B0A0_2 bottom0A0_0 bottom0A0_1 bottom0A0_2 left0A0_0 left0A0_1 left0A0_2" intLanes=":A0_0_0 :A0_1_0 :A0_1_1 :A0_16_0 :A0_4_0 :A0_5_0 :A0_5_1 :A0_17_0 :A0_8_0 :A0_9_0 :A0_9_1 :A0_18_0 :A0_12_0 :A0_13_0 :A0_13_1 :A0_19_0" shape="-9.60,13.60 9.60,13.60 10.04,11.38 10.60,10.60 11.38,10.04 12.38,9.71 13.60,9.60 13.60,-9.60 11.38,-10.04 10.60,-10.60 10.04,-11.38 9.71,-12.38 9.60,-13.60 -9.60,-13.60 -10.04,-11.38 -10.60,-10.60 -11.38,-10.04 -12.38,-9.71 -13.60,-9.60 -13.60,9.60 -11.38,10.04 -10.60,10.60 -10.04,11.38 -9.71,12.38">
        <request index="0"  response="0000000000000000" foes="0000000001100000" cont="0"/>
        <request index="1"  response="1000000000000000" foes="1111100001100000" cont="0"/>
        <request index="2"  response="1000000000000000" foes="1111100001100000" cont="0"/>
        <request index="3"  response="1000011010000000" foes="1000011011100000" cont="1"/>
        <request index="4"  response="0000011000000000" foes="0000011000000000" cont="0"/>
        <request index="5"  response="0000011000001111" foes="1000011000001111" cont="0"/>
        <request index="6"  response="0000011000001111" foes="1000011000001111" cont="0"/>
        <request index="7"  response="0110111000001000" foes="0110111000001000" cont="1"/>
        <request index="8"  response="0000000000000000" foes="0110000000000000" cont="0"/>
        <request index="9"  response="0000000010000000" foes="0110000011111000" cont="0"/>
        <request index="10" response="0000000010000000" foes="0110000011111000" cont="0"/>
        <request index="11" response="1000000010000110" foes="1110000010000110" cont="1"/>
        <request index="12" response="0000000000000110" foes="0000000000000110" cont="0"/>
        <request index="13" response="0000111100000110" foes="0000111110000110" cont="0"/>
        <request index="14" response="0000111100000110" foes="0000111110000110" cont="0"/>
        <request index="15" response="0000100001101110" foes="0000100001101110" cont="1"/>
    </junction>
    <junction id="A1" type="traffic_light" x="0.00" y="250.00" incLanes="A2A1_0 A2A1_1 A2A1_2 B1A1_0 B1A1_1 B1A1_2 A0A1_0 A0A1_1 A0A1_2 left1A1_0 left1A1_1 left1A1_2" intLanes=":A1_0_0 :A1_1_0 :A1_1_1 :A1_16_0 :A1_4_0 :A1_5_0 :A1_5_1 :A1_17_0 :A1_8_0 :A1_9_0 :A1_9_1 :A1_18_0 :A1_12_0 :A1_13_0 :A1_13_1 :A1_19_0" shape="-9.60,263.60 9.60,263.60 10.04,261.38 10.60,260.60 11.38,260.04 12.38,259.71 13.60,259.60 13.60,240.40 11.38,239.96 10.60,239.40 10.04,238.62 9.71,237.62 9.60,236.40 -9.60,236.40 -10.04,238.62 -10.60,239.40 -11.38,239.96 -12.38,240.29 -13.60,240.40 -13.60,259.60 -11.38,260.04 -10.60,260.60 -10.04,261.38 -9.71,262.38">
        <request index="0"  response="0000000000000000" foes="0000000001100000" cont="0"/>
        <request index="1"  response="1000000000000000" foes="1111100001100000" cont="0"/>
        <request index="2"  response="1000000000000000" foes="1111100001100000" cont="0"/>
        <request index="3"  response="1000011010000000" foes="1000011011100000" cont="1"/>
        <request index="4"  response="0000011000000000" foes="0000011000000000" cont="0"/>
        <request index="5"  response="0000011000001111" foes="1000011000001111" cont="0"/>
        <request index="6"  response="0000011000001111" foes="1000011000001111" cont="0"/>
        <request index="7"  response="0110111000001000" foes="0110111000001000" cont="1"/>
        <request index="8"  response="0000000000000000" foes="0110000000000000" cont="0"/>
        <request index="9"  response="0000000010000000" foes="0110000011111000" cont="0"/>
        <request index="10" response="0000000010000000" foes="0110000011111000" cont="0"/>
        <request index="11" response="1000000010000110" foes="1110000010000110" cont="1"/>
        <request index="12" response="0000000000000110" foes="0000000000000110" cont="0"/>
        <request index="13" response="0000111100000110" foes="0000111110000110" cont="0"/>
        <request index="14" response="0000111100000110" foes="0000111110000110" cont="0"/>
        <request index="15" response="0000100001101110" foes="0000100001101110" cont="1"/>
    </junction>
    <junction id="A2" type="traffic_light" x="0.00" y="500.00" incLanes="top0A2_0 top0A2_1 top0A2_2 B2A2_0 B2A2_1 B2A2_2 A1A2_0 A1A2_1 A1A2_2 left2A2_0 left2A2_1 left2A2_2" intLanes=":A2_0_0 :A2_1_0 :A2_1_1 :A2_16_0 :A2_4_0 :A2_5_0 :A2_5_1 :A2_17_0 :A2_8_0 :A2_9_0 :A2_9_1 :A2_18_0 :A2_12_0 :A2_13_0 :A2_13_1 :A2_19_0" shape="-9.60,513.60 9.60,513.60 10.04,511.38 10.60,510.60 11.38,510.04 12.38,509.71 13.60,509.60 13.60,490.40 11.38,489.96 10.60,489.40 10.04,488.62 9.71,487.62 9.60,486.40 -9.60,486.40 -10.04,488.62 -10.60,489.40 -11.38,489.96 -12.38,490.29 -13.60,490.40 -13.60,509.60 -11.38,510.04 -10.60,510.60 -10.04,511.38 -9.71,512.38">
        <request index="0"  response="0000000000000000" foes="0000000001100000" cont="0"/>
        <request index="1"  response="1000000000000000" foes="1111100001100000" cont="0"/>
        <request index="2"  response="1000000000000000" foes="1111100001100000" cont="0"/>
        <request index="3"  response="1000011010000000" foes="1000011011100000" cont="1"/>
        <request index="4"  response="0000011000000000" foes="0000011000000000" cont="0"/>
        <request index="5"  response="0000011000001111" foes="1000011000001111" cont="0"/>
        <request index="6"  response="0000011000001111" foes="1000011000001111" cont="0"/>
        <request index="7"  response="0110111000001000" foes="0110111000001000" cont="1"/>
        <request index="8"  response="0000000000000000" foes="0110000000000000" cont="0"/>
        <request index="9"  response="0000000010000000" foes="0110000011111000" cont="0"/>
        <request index="10" response="0000000010000000" foes="0110000011111000" cont="0"/>
        <request index="11" response="1000000010000110" foes="1110000010000110" cont="1"/>
        <request index="12" response="0000000000000110" foes="0000000000000110" cont="0"/>
        <request index="13" response="0000111100000110" foes="0000111110000110" cont="0"/>
        <request index="14" response="0000111100000110" foes="0000111110000110" cont="0"/>
        <request index="15" response="0000100001101110" foes="0000100001101110" cont="1"/>
    </junction>
    <junction id="B0" type="traffic_light" x="250.00" y="0.00" incLanes="B1B0_0 B1B0_1 B1B0_2 C0B0_0 C0B0_1 C0B0_2 bottom1B0_0 bottom1B0_1 bottom1B0_2 A0B0_0 A0B0_1 A0B0_2" intLanes=":B0_0_0 :B0_1_0 :B0_1_1 :B0_16_0 :B0_4_0 :B0_5_0 :B0_5_1 :B0_17_0 :B0_8_0 :B0_9_0 :B0_9_1 :B0_18_0 :B0_12_0 :B0_13_0 :B0_13_1 :B0_19_0" shape="240.40,13.60 259.60,13.60 260.04,11.38 260.60,10.60 261.38,10.04 262.38,9.71 263.60,9.60 263.60,-9.60 261.38,-10.04 260.60,-10.60 260.04,-11.38 259.71,-12.38 259.60,-13.60 240.40,-13.60 239.96,-11.38 239.40,-10.60 238.62,-10.04 237.62,-9.71 236.40,-9.60 236.40,9.60 238.62,10.04 239.40,10.60 239.96,11.38 240.29,12.38">
        <request index="0"  response="0000000000000000" foes="0000000001100000" cont="0"/>
        <request index="1"  response="1000000000000000" foes="1111100001100000" cont="0"/>
        <request index="2"  response="1000000000000000" foes="1111100001100000" cont="0"/>
        <request index="3"  response="1000011010000000" foes="1000011011100000" cont="1"/>
        <request index="4"  response="0000011000000000" foes="0000011000000000" cont="0"/>
        <request index="5"  response="0000011000001111" foes="1000011000001111" cont="0"/>
        <request index="6"  response="0000011000001111" foes="1000011000001111" cont="0"/>
        <request index="7"  response="0110111000001000" foes="0110111000001000" cont="1"/>
        <request index="8"  response="0000000000000000" foes="0110000000000000" cont="0"/>
        <request index="9"  response="0000000010000000" foes="0110000011111000" cont="0"/>
        <request index="10" response="0000000010000000" foes="0110000011111000" cont="0"/>
        <request index="11" response="1000000010000110" foes="1110000010000110" cont="1"/>
        <request index="12" response="0000000000000110" foes="0000000000000110" cont="0"/>
        <request index="13" response="0000111100000110" foes="0000111110000110" cont="0"/>
        <request index="14" response="0000111100000110" foes="0000111110000110" cont="0"/>
        <request index="15" response="0000100001101110" foes="0000100001101110" cont="1"/>
    </junction>
    <junction id="B1" type="traffic_light" x="250.00" y="250.00" incLanes="B2B1_0 B2B1_1 B2B1_2 C1B1_0 C1B1_1 C1B1_2 B0B1_0 B0B1_1 B0B1_2 A1B1_0 A1B1_1 A1B1_2" intLanes=":B1_0_0 :B1_1_0 :B1_1_1 :B1_16_0 :B1_4_0 :B1_5_0 :B1_5_1 :B1_17_0 :B1_8_0 :B1_9_0 :B1_9_1 :B1_18_0 :B1_12_0 :B1_13_0 :B1_13_1 :B1_19_0" shape="240.40,263.60 259.60,263.60 260.04,261.38 260.60,260.60 261.38,260.04 262.38,259.71 263.60,259.60 263.60,240.40 261.38,239.96 260.60,239.40 260.04,238.62 259.71,237.62 259.60,236.40 240.40,236.40 239.96,238.62 239.40,239.40 238.62,239.96 237.62,240.29 236.40,240.40 236.40,259.60 238.62,260.04 239.40,260.60 239.96,261.38 240.29,262.38">
        <request index="0"  response="0000000000000000" foes="0000000001100000" cont="0"/>
        <request index="1"  response="1000000000000000" foes="1111100001100000" cont="0"/>
        <request index="2"  response="1000000000000000" foes="1111100001100000" cont="0"/>
        <request index="3"  response="1000011010000000" foes="1000011011100000" cont="1"/>
        <request index="4"  response="0000011000000000" foes="0000011000000000" cont="0"/>
        <request index="5"  response="0000011000001111" foes="1000011000001111" cont="0"/>
        <request index="6"  response="0000011000001111" foes="1000011000001111" cont="0"/>
        <request index="7"  response="0110111000001000" foes="0110111000001000" cont="1"/>
        <request index="8"  response="0000000000000000" foes="0110000000000000" cont="0"/>
        <request index="9"  response="0000000010000000" foes="0110000011111000" cont="0"/>
        <request index="10" response="0000000010000000" foes="0110000011111000" cont="0"/>
        <request index="11" response="1000000010000110" foes="1110000010000110" cont="1"/>
        <request index="12" response="0000000000000110" foes="0000000000000110" cont="0"/>
        <request index="13" response="0000111100000110" foes="0000111110000110" cont="0"/>
        <request index="14" response="0000111100000110" foes="0000111110000110" cont="0"/>
        <request index="15" response="0000100001101110" foes="0000100001101110" cont="1"/>
    </junction>
    <junction id="B2" type="traffic_light" x="250.00" y="500.00" incLanes="top1B2_0 top1B2_1 top1B2_2 C2B2_0 C2B2_1 C2B2_2 B1B2_0 B1B2_1 B1B2_2 A2B2_0 A2B2_1 A2B2_2" intLanes=":B2_0_0 :B2_1_0 :B2_1_1 :B2_16_0 :B2_4_0 :B2_5_0 :B2_5_1 :B2_17_0 :B2_8_0 :B2_9_0 :B2_9_1 :B2_18_0 :B2_12_0 :B2_13_0 :B2_13_1 :B2_19_0" shape="240.40,513.60 259.60,513.60 260.04,511.38 260.60,510.60 261.38,510.04 262.38,509.71 263.60,509.60 263.60,490.40 261.38,489.96 260.60,489.40 260.04,488.62 259.71,487.62 259.60,486.40 240.40,486.40 239.96,488.62 239.40,489.40 238.62,489.96 237.62,490.29 236.40,490.40 236.40,509.60 238.62,510.04 239.40,510.60 239.96,511.38 240.29,512.38">
        <request index="0"  response="0000000000000000" foes="0000000001100000" cont="0"/>
        <request index="1"  response="1000000000000000" foes="1111100001100000" cont="0"/>
        <request index="2"  response="1000000000000000" foes="1111100001100000" cont="0"/>
        <request index="3"  response="1000011010000000" foes="1000011011100000" cont="1"/>
        <request index="4"  response="0000011000000000" foes="0000011000000000" cont="0"/>
        <request index="5"  response="0000011000001111" foes="1000011000001111" cont="0"/>
        <request index="6"  response="0000011000001111" foes="1000011000001111" cont="0"/>
        <request index="7"  response="0110111000001000" foes="0110111000001000" cont="1"/>
        <request index="8"  response="0000000000000000" foes="0110000000000000" cont="0"/>
        <request index="9"  response="0000000010000000" foes="0110000011111000" cont="0"/>
        <request index="10" response="0000000010000000" foes="0110000011111000" cont="0"/>
        <request index="11" response="1000000010000110" foes="1110000010000110" cont="1"/>
        <request index="12" response="0000000000000110" foes="0000000000000110" cont="0"/>
        <request index="13" response="0000111100000110" foes="0000111110000110" cont="0"/>
        <request index="14" response="0000111100000110" foes="0000111110000110" cont="0"/>
        <request index="15" response="0000100001101110" foes="0000100001101110" cont="1"/>
    </junction>
    <junction id="C0" type="traffic_light" x="500.00" y="0.00" incLanes="C1C0_0 C1C0_1 C1C0_2 right0C0_0 right0C0_1 right0C0_2 bottom2C0_0 bottom2C0_1 bottom2C0_2 B0C0_0 B0C0_1 B0C0_2" intLanes=":C0_0_0 :C0_1_0 :C0_1_1 :C0_16_0 :C0_4_0 :C0_5_0 :C0_5_1 :C0_17_0 :C0_8_0 :C0_9_0 :C0_9_1 :C0_18_0 :C0_12_0 :C0_13_0 :C0_13_1 :C0_19_0" shape="490.40,13.60 509.60,13.60 510.04,11.38 510.60,10.60 511.38,10.04 512.38,9.71 513.60,9.60 513.60,-9.60 511.38,-10.04 510.60,-10.60 510.04,-11.38 509.71,-12.38 509.60,-13.60 490.40,-13.60 489.96,-11.38 489.40,-10.60 488.62,-10.04 487.62,-9.71 486.40,-9.60 486.40,9.60 488.62,10.04 489.40,10.60 489.96,11.38 490.29,12.38">
        <request index="0"  response="0000000000000000" foes="0000000001100000" cont="0"/>
        <request index="1"  response="1000000000000000" foes="1111100001100000" cont="0"/>
        <request index="2"  response="1000000000000000" foes="1111100001100000" cont="0"/>
        <request index="3"  response="1000011010000000" foes="1000011011100000" cont="1"/>
        <request index="4"  response="0000011000000000" foes="0000011000000000" cont="0"/>
        <request index="5"  response="0000011000001111" foes="1000011000001111" cont="0"/>
        <request index="6"  response="0000011000001111" foes="1000011000001111" cont="0"/>
        <request index="7"  response="0110111000001000" foes="0110111000001000" cont="1"/>
        <request index="8"  response="0000000000000000" foes="0110000000000000" cont="0"/>
        <request index="9"  response="0000000010000000" foes="0110000011111000" cont="0"/>
        <request index="10" response="0000000010000000" foes="0110000011111000" cont="0"/>
        <request index="11" response="1000000010000110" foes="1110000010000110" cont="1"/>
        <request index="12" response="0000000000000110" foes="0000000000000110" cont="0"/>
        <request index="13" response="0000111100000110" foes="0000111110000110" cont="0"/>
        <request index="14" response="0000111100000110" foes="0000111110000110" cont="0"/>
        <request index="15" response="0000100001101110" foes="0000100001101110" cont="1"/>
    </junction>
    <junction id="C1" type="traffic_light" x="500.00" y="250.00" incLanes="C2C1_0 C2C1_1 C2C1_2 right1C1_0 right1C1_1 right1C1_2 C0C1_0 C0C1_1 C0C1_2 B1C1_0 B1C1_1 B1C1_2" intLanes=":C1_0_0 :C1_1_0 :C1_1_1 :C1_16_0 :C1_4_0 :C1_5_0 :C1_5_1 :C1_17_0 :C1_8_0 :C1_9_0 :C1_9_1 :C1_18_0 :C1_12_0 :C1_13_0 :C1_13_1 :C1_19_0" shape="490.40,263.60 509.60,263.60 510.04,261.38 510.60,260.60 511.38,260.04 512.38,259.71 513.60,259.60 513.60,240.40 511.38,239.96 510.60,239.40 510.04,238.62 509.71,237.62 509.60,236.40 490.40,236.40 489.96,238.62 489.40,239.40 488.62,239.96 487.62,240.29 486.40,240.40 486.40,259.60 488.62,260.04 489.40,260.60 489.96,261.38 490.29,262.38">
        <request index="0"  response="0000000000000000" foes="0000000001100000" cont="0"/>
        <request index="1"  response="1000000000000000" foes="1111100001100000" cont="0"/>
        <request index="2"  response="1000000000000000" foes="1111100001100000" cont="0"/>
        <request index="3"  response="1000011010000000" foes="1000011011100000" cont="1"/>
        <request index="4"  response="0000011000000000" foes="0000011000000000" cont="0"/>
        <request index="5"  response="0000011000001111" foes="1000011000001111" cont="0"/>
        <request index="6"  response="0000011000001111" foes="1000011000001111" cont="0"/>
        <request index="7"  response="0110111000001000" foes="0110111000001000" cont="1"/>
        <request index="8"  response="0000000000000000" foes="0110000000000000" cont="0"/>
        <request index="9"  response="0000000010000000" foes="0110000011111000" cont="0"/>
        <request index="10" response="0000000010000000" foes="0110000011111000" cont="0"/>
        <request index="11" response="1000000010000110" foes="1110000010000110" cont="1"/>
        <request index="12" response="0000000000000110" foes="0000000000000110" cont="0"/>
        <request index="13" response="0000111100000110" foes="0000111110000110" cont="0"/>
        <request index="14" response="0000111100000110" foes="0000111110000110" cont="0"/>
        <request index="15" response="0000100001101110" foes="0000100001101110" cont="1"/>
    </junction>
    <junction id="C2" type="traffic_light" x="500.00" y="500.00" incLanes="top2C2_0 top2C2_1 top2C2_2 right2C2_0 right2C2_1 right2C2_2 C1C2_0 C1C2_1 C1C2_2 B2C2_0 B2C2_1 B2C2_2" intLanes=":C2_0_0 :C2_1_0 :C2_1_1 :C2_16_0 :C2_4_0 :C2_5_0 :C2_5_1 :C2_17_0 :C2_8_0 :C2_9_0 :C2_9_1 :C2_18_0 :C2_12_0 :C2_13_0 :C2_13_1 :C2_19_0" shape="490.40,513.60 509.60,513.60 510.04,511.38 510.60,510.60 511.38,510.04 512.38,509.71 513.60,509.60 513.60,490.40 511.38,489.96 510.60,489.40 510.04,488.62 509.71,487.62 509.60,486.40 490.40,486.40 489.96,488.62 489.40,489.40 488.62,489.96 487.62,490.29 486.40,490.40 486.40,509.60 488.62,510.04 489.40,510.60 489.96,511.38 490.29,512.38">
        <request index="0"  response="0000000000000000" foes="0000000001100000" cont="0"/>
        <request index="1"  response="1000000000000000" foes="1111100001100000" cont="0"/>
        <request index="2"  response="1000000000000000" foes="1111100001100000" cont="0"/>
        <request index="3"  response="1000011010000000" foes="1000011011100000" cont="1"/>
        <request index="4"  response="0000011000000000" foes="0000011000000000" cont="0"/>
        <request index="5"  response="0000011000001111" foes="1000011000001111" cont="0"/>
        <request index="6"  response="0000011000001111" foes="1000011000001111" cont="0"/>
        <request index="7"  response="0110111000001000" foes="0110111000001000" cont="1"/>
        <request index="8"  response="0000000000000000" foes="0110000000000000" cont="0"/>
        <request index="9"  response="0000000010000000" foes="0110000011111000" cont="0"/>
        <request index="10" response="0000000010000000" foes="0110000011111000" cont="0"/>
        <request index="11" response="1000000010000110" foes="1110000010000110" cont="1"/>
        <request index="12" response="0000000000000110" foes="0000000000000110" cont="0"/>
        <request index="13" response="0000111100000110" foes="0000111110000110" cont="0"/>
        <request index="14" response="0000111100000110" foes="0000111110000110" cont="0"/>
        <request index="15" response="0000100001101110" foes="0000100001101110" cont="1"/>
    </junction>
    <junction id="bottom0" type="dead_end" x="0.00" y="-250.00" incLanes="A0bottom0_0 A0bottom0_1 A0bottom0_2" intLanes="" shape="0.00,-250.00 -9.60,-250.00 0.00,-250.00"/>
    <junction id="bottom1" type="dead_end" x="250.00" y="-250.00" incLanes="B0bottom1_0 B0bottom1_1 B0bottom1_2" intLanes="" shape="250.00,-250.00 240.40,-250.00 250.00,-250.00"/>
    <junction id="bottom2" type="dead_end" x="500.00" y="-250.00" incLanes="C0bottom2_0 C0bottom2_1 C0bottom2_2" intLanes="" shape="500.00,-250.00 490.40,-250.00 500.00,-250.00"/>
    <junction id="left0" type="dead_end" x="-250.00" y="0.00" incLanes="A0left0_0 A0left0_1 A0left0_2" intLanes="" shape="-250.00,0.00 -250.00,9.60 -250.00,0.00"/>
    <junction id="left1" type="dead_end" x="-250.00" y="250.00" incLanes="A1left1_0 A1left1_1 A1left1_2" intLanes="" shape="-250.00,250.00 -250.00,259.60 -250.00,250.00"/>
    <junction id="left2" type="dead_end" x="-250.00" y="500.00" incLanes="A2left2_0 A2left2_1 A2left2_2" intLanes="" shape="-250.00,500.00 -250.00,509.60 -250.00,500.00"/>
    <junction id="right0" type="dead_end" x="750.00" y="0.00" incLanes="C0right0_0 C0right0_1 C0right0_2" intLanes="" shape="750.00,0.00 750.00,-9.60 750.00,0.00"/>
    <junction id="right1" type="dead_end" x="750.00" y="250.00" incLanes="C1right1_0 C1right1_1 C1right1_2" intLanes="" shape="750.00,250.00 750.00,240.40 750.00,250.00"/>
    <junction id="right2" type="dead_end" x="750.00" y="500.00" incLanes="C2right2_0 C2right2_1 C2right2_2" intLanes="" shape="750.00,500.00 750.00,490.40 750.00,500.00"/>
    <junction id="top0" type="dead_end" x="0.00" y="750.00" incLanes="A2top0_0 A2top0_1 A2top0_2" intLanes="" shape="0.00,750.00 9.60,750.00 0.00,750.00"/>
    <junction id="top1" type="dead_end" x="250.00" y="750.00" incLanes="B2top1_0 B2top1_1 B2top1_2" intLanes="" shape="250.00,750.00 259.60,750.00 250.00,750.00"/>
    <junction id="top2" type="dead_end" x="500.00" y="750.00" incLanes="C2top2_0 C2top2_1 C2top2_2" intLanes="" shape="500.00,750.00 509.60,750.00 500.00,750.00"/>

    <junction id=":A0_16_0" type="internal" x="2.10" y="2.36" incLanes=":A0_3_0 bottom0A0_0 bottom0A0_1" intLanes=":A0_5_0 :A0_5_1 :A0_7_0 :A0_8_0 :A0_9_0 :A0_9_1 :A0_13_0 :A0_13_1 :A0_15_0"/>
    <junction id=":A0_17_0" type="internal" x="2.36" y="-2.10" incLanes=":A0_7_0 left0A0_0 left0A0_1" intLanes=":A0_1_0 :A0_1_1 :A0_3_0 :A0_9_0 :A0_9_1 :A0_11_0 :A0_12_0 :A0_13_0 :A0_13_1"/>
    <junction id=":A0_18_0" type="internal" x="-2.10" y="-2.36" incLanes=":A0_11_0 A1A0_0 A1A0_1" intLanes=":A0_0_0 :A0_1_0 :A0_1_1 :A0_5_0 :A0_5_1 :A0_7_0 :A0_13_0 :A0_13_1 :A0_15_0"/>
    <junction id=":A0_19_0" type="internal" x="-2.36" y="2.10" incLanes=":A0_15_0 B0A0_0 B0A0_1" intLanes=":A0_1_0 :A0_1_1 :A0_3_0 :A0_4_0 :A0_5_0 :A0_5_1 :A0_9_0 :A0_9_1 :A0_11_0"/>
    <junction id=":A1_16_0" type="internal" x="2.10" y="252.36" incLanes=":A1_3_0 A0A1_0 A0A1_1" intLanes=":A1_5_0 :A1_5_1 :A1_7_0 :A1_8_0 :A1_9_0 :A1_9_1 :A1_13_0 :A1_13_1 :A1_15_0"/>
    <junction id=":A1_17_0" type="internal" x="2.36" y="247.90" incLanes=":A1_7_0 left1A1_0 left1A1_1" intLanes=":A1_1_0 :A1_1_1 :A1_3_0 :A1_9_0 :A1_9_1 :A1_11_0 :A1_12_0 :A1_13_0 :A1_13_1"/>
    <junction id=":A1_18_0" type="internal" x="-2.10" y="247.64" incLanes=":A1_11_0 A2A1_0 A2A1_1" intLanes=":A1_0_0 :A1_1_0 :A1_1_1 :A1_5_0 :A1_5_1 :A1_7_0 :A1_13_0 :A1_13_1 :A1_15_0"/>
    <junction id=":A1_19_0" type="internal" x="-2.36" y="252.10" incLanes=":A1_15_0 B1A1_0 B1A1_1" intLanes=":A1_1_0 :A1_1_1 :A1_3_0 :A1_4_0 :A1_5_0 :A1_5_1 :A1_9_0 :A1_9_1 :A1_11_0"/>
    <junction id=":A2_16_0" type="internal" x="2.10" y="502.36" incLanes=":A2_3_0 A1A2_0 A1A2_1" intLanes=":A2_5_0 :A2_5_1 :A2_7_0 :A2_8_0 :A2_9_0 :A2_9_1 :A2_13_0 :A2_13_1 :A2_15_0"/>
    <junction id=":A2_17_0" type="internal" x="2.36" y="497.90" incLanes=":A2_7_0 left2A2_0 left2A2_1" intLanes=":A2_1_0 :A2_1_1 :A2_3_0 :A2_9_0 :A2_9_1 :A2_11_0 :A2_12_0 :A2_13_0 :A2_13_1"/>
    <junction id=":A2_18_0" type="internal" x="-2.10" y="497.64" incLanes=":A2_11_0 top0A2_0 top0A2_1" intLanes=":A2_0_0 :A2_1_0 :A2_1_1 :A2_5_0 :A2_5_1 :A2_7_0 :A2_13_0 :A2_13_1 :A2_15_0"/>
    <junction id=":A2_19_0" type="internal" x="-2.36" y="502.10" incLanes=":A2_15_0 B2A2_0 B2A2_1" intLanes=":A2_1_0 :A2_1_1 :A2_3_0 :A2_4_0 :A2_5_0 :A2_5_1 :A2_9_0 :A2_9_1 :A2_11_0"/>
    <junction id=":B0_16_0" type="internal" x="252.10" y="2.36" incLanes=":B0_3_0 bottom1B0_0 bottom1B0_1" intLanes=":B0_5_0 :B0_5_1 :B0_7_0 :B0_8_0 :B0_9_0 :B0_9_1 :B0_13_0 :B0_13_1 :B0_15_0"/>
    <junction id=":B0_17_0" type="internal" x="252.36" y="-2.10" incLanes=":B0_7_0 A0B0_0 A0B0_1" intLanes=":B0_1_0 :B0_1_1 :B0_3_0 :B0_9_0 :B0_9_1 :B0_11_0 :B0_12_0 :B0_13_0 :B0_13_1"/>
    <junction id=":B0_18_0" type="internal" x="247.90" y="-2.36" incLanes=":B0_11_0 B1B0_0 B1B0_1" intLanes=":B0_0_0 :B0_1_0 :B0_1_1 :B0_5_0 :B0_5_1 :B0_7_0 :B0_13_0 :B0_13_1 :B0_15_0"/>
    <junction id=":B0_19_0" type="internal" x="247.64" y="2.10" incLanes=":B0_15_0 C0B0_0 C0B0_1" intLanes=":B0_1_0 :B0_1_1 :B0_3_0 :B0_4_0 :B0_5_0 :B0_5_1 :B0_9_0 :B0_9_1 :B0_11_0"/>
    <junction id=":B1_16_0" type="internal" x="252.10" y="252.36" incLanes=":B1_3_0 B0B1_0 B0B1_1" intLanes=":B1_5_0 :B1_5_1 :B1_7_0 :B1_8_0 :B1_9_0 :B1_9_1 :B1_13_0 :B1_13_1 :B1_15_0"/>
    <junction id=":B1_17_0" type="internal" x="252.36" y="247.90" incLanes=":B1_7_0 A1B1_0 A1B1_1" intLanes=":B1_1_0 :B1_1_1 :B1_3_0 :B1_9_0 :B1_9_1 :B1_11_0 :B1_12_0 :B1_13_0 :B1_13_1"/>
    <junction id=":B1_18_0" type="internal" x="247.90" y="247.64" incLanes=":B1_11_0 B2B1_0 B2B1_1" intLanes=":B1_0_0 :B1_1_0 :B1_1_1 :B1_5_0 :B1_5_1 :B1_7_0 :B1_13_0 :B1_13_1 :B1_15_0"/>
    <junction id=":B1_19_0" type="internal" x="247.64" y="252.10" incLanes=":B1_15_0 C1B1_0 C1B1_1" intLanes=":B1_1_0 :B1_1_1 :B1_3_0 :B1_4_0 :B1_5_0 :B1_5_1 :B1_9_0 :B1_9_1 :B1_11_0"/>
    <junction id=":B2_16_0" type="internal" x="252.10" y="502.36" incLanes=":B2_3_0 B1B2_0 B1B2_1" intLanes=":B2_5_0 :B2_5_1 :B2_7_0 :B2_8_0 :B2_9_0 :B2_9_1 :B2_13_0 :B2_13_1 :B2_15_0"/>
    <junction id=":B2_17_0" type="internal" x="252.36" y="497.90" incLanes=":B2_7_0 A2B2_0 A2B2_1" intLanes=":B2_1_0 :B2_1_1 :B2_3_0 :B2_9_0 :B2_9_1 :B2_11_0 :B2_12_0 :B2_13_0 :B2_13_1"/>
    <junction id=":B2_18_0" type="internal" x="247.90" y="497.64" incLanes=":B2_11_0 top1B2_0 top1B2_1" intLanes=":B2_0_0 :B2_1_0 :B2_1_1 :B2_5_0 :B2_5_1 :B2_7_0 :B2_13_0 :B2_13_1 :B2_15_0"/>
    <junction id=":B2_19_0" type="internal" x="247.64" y="502.10" incLanes=":B2_15_0 C2B2_0 C2B2_1" intLanes=":B2_1_0 :B2_1_1 :B2_3_0 :B2_4_0 :B2_5_0 :B2_5_1 :B2_9_0 :B2_9_1 :B2_11_0"/>
    <junction id=":C0_16_0" type="internal" x="502.10" y="2.36" incLanes=":C0_3_0 bottom2C0_0 bottom2C0_1" intLanes=":C0_5_0 :C0_5_1 :C0_7_0 :C0_8_0 :C0_9_0 :C0_9_1 :C0_13_0 :C0_13_1 :C0_15_0"/>
    <junction id=":C0_17_0" type="internal" x="502.36" y="-2.10" incLanes=":C0_7_0 B0C0_0 B0C0_1" intLanes=":C0_1_0 :C0_1_1 :C0_3_0 :C0_9_0 :C0_9_1 :C0_11_0 :C0_12_0 :C0_13_0 :C0_13_1"/>
    <junction id=":C0_18_0" type="internal" x="497.90" y="-2.36" incLanes=":C0_11_0 C1C0_0 C1C0_1" intLanes=":C0_0_0 :C0_1_0 :C0_1_1 :C0_5_0 :C0_5_1 :C0_7_0 :C0_13_0 :C0_13_1 :C0_15_0"/>
    <junction id=":C0_19_0" type="internal" x="497.64" y="2.10" incLanes=":C0_15_0 right0C0_0 right0C0_1" intLanes=":C0_1_0 :C0_1_1 :C0_3_0 :C0_4_0 :C0_5_0 :C0_5_1 :C0_9_0 :C0_9_1 :C0_11_0"/>
    <junction id=":C1_16_0" type="internal" x="502.10" y="252.36" incLanes=":C1_3_0 C0C1_0 C0C1_1" intLanes=":C1_5_0 :C1_5_1 :C1_7_0 :C1_8_0 :C1_9_0 :C1_9_1 :C1_13_0 :C1_13_1 :C1_15_0"/>
    <junction id=":C1_17_0" type="internal" x="502.36" y="247.90" incLanes=":C1_7_0 B1C1_0 B1C1_1" intLanes=":C1_1_0 :C1_1_1 :C1_3_0 :C1_9_0 :C1_9_1 :C1_11_0 :C1_12_0 :C1_13_0 :C1_13_1"/>
    <junction id=":C1_18_0" type="internal" x="497.90" y="247.64" incLanes=":C1_11_0 C2C1_0 C2C1_1" intLanes=":C1_0_0 :C1_1_0 :C1_1_1 :C1_5_0 :C1_5_1 :C1_7_0 :C1_13_0 :C1_13_1 :C1_15_0"/>
    <junction id=":C1_19_0" type="internal" x="497.64" y="252.10" incLanes=":C1_15_0 right1C1_0 right1C1_1" intLanes=":C1_1_0 :C1_1_1 :C1_3_0 :C1_4_0 :C1_5_0 :C1_5_1 :C1_9_0 :C1_9_1 :C1_11_0"/>
    <junction id=":C2_16_0" type="internal" x="502.10" y="502.36" incLanes=":C2_3_0 C1C2_0 C1C2_1" intLanes=":C2_5_0 :C2_5_1 :C2_7_0 :C2_8_0 :C2_9_0 :C2_9_1 :C2_13_0 :C2_13_1 :C2_15_0"/>
    <junction id=":C2_17_0" type="internal" x="502.36" y="497.90" incLanes=":C2_7_0 B2C2_0 B2C2_1" intLanes=":C2_1_0 :C2_1_1 :C2_3_0 :C2_9_0 :C2_9_1 :C2_11_0 :C2_12_0 :C2_13_0 :C2_13_1"/>
    <junction id=":C2_18_0" type="internal" x="497.90" y="497.64" incLanes=":C2_11_0 top2C2_0 top2C2_1" intLanes=":C2_0_0 :C2_1_0 :C2_1_1 :C2_5_0 :C2_5_1 :C2_7_0 :C2_13_0 :C2_13_1 :C2_15_0"/>
    <junction id=":C2_19_0" type="internal" x="497.64" y="502.10" incLanes=":C2_15_0 right2C2_0 right2C2_1" intLanes=":C2_1_0 :C2_1_1 :C2_3_0 :C2_4_0 :C2_5_0 :C2_5_1 :C2_9_0 :C2_9_1 :C2_11_0"/>

    <connection from="A0A1" to="A1B1" fromLane="0" toLane="0" via=":A1_8_0" tl="A1" linkIndex="8" dir="r" state="O"/>
    <connection from="A0A1" to="A1A2" fromLane="0" toLane="0" via=":A1_9_0" tl="A1" linkIndex="9" dir="s" state="O"/>
    <connection from="A0A1" to="A1A2" fromLane="1" toLane="1" via=":A1_9_1" tl="A1" linkIndex="10" dir="s" state="O"/>
    <connection from="A0A1" to="A1left1" fromLane="2" toLane="2" via=":A1_11_0" tl="A1" linkIndex="11" dir="l" state="o"/>
    <connection from="A0B0" to="B0bottom1" fromLane="0" toLane="0" via=":B0_12_0" tl="B0" linkIndex="12" dir="r" state="o"/>
    <connection from="A0B0" to="B0C0" fromLane="0" toLane="0" via=":B0_13_0" tl="B0" linkIndex="13" dir="s" state="o"/>
    <connection from="A0B0" to="B0C0" fromLane="1" toLane="1" via=":B0_13_1" tl="B0" linkIndex="14" dir="s" state="o"/>
    <connection from="A0B0" to="B0B1" fromLane="2" toLane="2" via=":B0_15_0" tl="B0" linkIndex="15" dir="l" state="o"/>
    <connection from="A1A0" to="A0left0" fromLane="0" toLane="0" via=":A0_0_0" tl="A0" linkIndex="0" dir="r" state="O"/>
    <connection from="A1A0" to="A0bottom0" fromLane="0" toLane="0" via=":A0_1_0" tl="A0" linkIndex="1" dir="s" state="O"/>
    <connection from="A1A0" to="A0bottom0" fromLane="1" toLane="1" via=":A0_1_1" tl="A0" linkIndex="2" dir="s" state="O"/>
    <connection from="A1A0" to="A0B0" fromLane="2" toLane="2" via=":A0_3_0" tl="A0" linkIndex="3" dir="l" state="o"/>
    <connection from="A1A2" to="A2B2" fromLane="0" toLane="0" via=":A2_8_0" tl="A2" linkIndex="8" dir="r" state="O"/>
    <connection from="A1A2" to="A2top0" fromLane="0" toLane="0" via=":A2_9_0" tl="A2" linkIndex="9" dir="s" state="O"/>
    <connection from="A1A2" to="A2top0" fromLane="1" toLane="1" via=":A2_9_1" tl="A2" linkIndex="10" dir="s" state="O"/>
    <connection from="A1A2" to="A2left2" fromLane="2" toLane="2" via=":A2_11_0" tl="A2" linkIndex="11" dir="l" state="o"/>
    <connection from="A1B1" to="B1B0" fromLane="0" toLane="0" via=":B1_12_0" tl="B1" linkIndex="12" dir="r" state="o"/>
    <connection from="A1B1" to="B1C1" fromLane="0" toLane="0" via=":B1_13_0" tl="B1" linkIndex="13" dir="s" state="o"/>
    <connection from="A1B1" to="B1C1" fromLane="1" toLane="1" via=":B1_13_1" tl="B1" linkIndex="14" dir="s" state="o"/>
    <connection from="A1B1" to="B1B2" fromLane="2" toLane="2" via=":B1_15_0" tl="B1" linkIndex="15" dir="l" state="o"/>
    <connection from="A2A1" to="A1left1" fromLane="0" toLane="0" via=":A1_0_0" tl="A1" linkIndex="0" dir="r" state="O"/>
    <connection from="A2A1" to="A1A0" fromLane="0" toLane="0" via=":A1_1_0" tl="A1" linkIndex="1" dir="s" state="O"/>
    <connection from="A2A1" to="A1A0" fromLane="1" toLane="1" via=":A1_1_1" tl="A1" linkIndex="2" dir="s" state="O"/>
    <connection from="A2A1" to="A1B1" fromLane="2" toLane="2" via=":A1_3_0" tl="A1" linkIndex="3" dir="l" state="o"/>
    <connection from="A2B2" to="B2B1" fromLane="0" toLane="0" via=":B2_12_0" tl="B2" linkIndex="12" dir="r" state="o"/>
    <connection from="A2B2" to="B2C2" fromLane="0" toLane="0" via=":B2_13_0" tl="B2" linkIndex="13" dir="s" state="o"/>
    <connection from="A2B2" to="B2C2" fromLane="1" toLane="1" via=":B2_13_1" tl="B2" linkIndex="14" dir="s" state="o"/>
    <connection from="A2B2" to="B2top1" fromLane="2" toLane="2" via=":B2_15_0" tl="B2" linkIndex="15" dir="l" state="o"/>
    <connection from="B0A0" to="A0A1" fromLane="0" toLane="0" via=":A0_4_0" tl="A0" linkIndex="4" dir="r" state="o"/>
    <connection from="B0A0" to="A0left0" fromLane="0" toLane="0" via=":A0_5_0" tl="A0" linkIndex="5" dir="s" state="o"/>
    <connection from="B0A0" to="A0left0" fromLane="1" toLane="1" via=":A0_5_1" tl="A0" linkIndex="6" dir="s" state="o"/>
    <connection from="B0A0" to="A0bottom0" fromLane="2" toLane="2" via=":A0_7_0" tl="A0" linkIndex="7" dir="l" state="o"/>
    <connection from="B0B1" to="B1C1" fromLane="0" toLane="0" via=":B1_8_0" tl="B1" linkIndex="8" dir="r" state="O"/>
    <connection from="B0B1" to="B1B2" fromLane="0" toLane="0" via=":B1_9_0" tl="B1" linkIndex="9" dir="s" state="O"/>
    <connection from="B0B1" to="B1B2" fromLane="1" toLane="1" via=":B1_9_1" tl="B1" linkIndex="10" dir="s" state="O"/>
    <connection from="B0B1" to="B1A1" fromLane="2" toLane="2" via=":B1_11_0" tl="B1" linkIndex="11" dir="l" state="o"/>
    <connection from="B0C0" to="C0bottom2" fromLane="0" toLane="0" via=":C0_12_0" tl="C0" linkIndex="12" dir="r" state="o"/>
    <connection from="B0C0" to="C0right0" fromLane="0" toLane="0" via=":C0_13_0" tl="C0" linkIndex="13" dir="s" state="o"/>
    <connection from="B0C0" to="C0right0" fromLane="1" toLane="1" via=":C0_13_1" tl="C0" linkIndex="14" dir="s" state="o"/>
    <connection from="B0C0" to="C0C1" fromLane="2" toLane="2" via=":C0_15_0" tl="C0" linkIndex="15" dir="l" state="o"/>
    <connection from="B1A1" to="A1A2" fromLane="0" toLane="0" via=":A1_4_0" tl="A1" linkIndex="4" dir="r" state="o"/>
    <connection from="B1A1" to="A1left1" fromLane="0" toLane="0" via=":A1_5_0" tl="A1" linkIndex="5" dir="s" state="o"/>
    <connection from="B1A1" to="A1left1" fromLane="1" toLane="1" via=":A1_5_1" tl="A1" linkIndex="6" dir="s" state="o"/>
    <connection from="B1A1" to="A1A0" fromLane="2" toLane="2" via=":A1_7_0" tl="A1" linkIndex="7" dir="l" state="o"/>
    <connection from="B1B0" to="B0A0" fromLane="0" toLane="0" via=":B0_0_0" tl="B0" linkIndex="0" dir="r" state="O"/>
    <connection from="B1B0" to="B0bottom1" fromLane="0" toLane="0" via=":B0_1_0" tl="B0" linkIndex="1" dir="s" state="O"/>
    <connection from="B1B0" to="B0bottom1" fromLane="1" toLane="1" via=":B0_1_1" tl="B0" linkIndex="2" dir="s" state="O"/>
    <connection from="B1B0" to="B0C0" fromLane="2" toLane="2" via=":B0_3_0" tl="B0" linkIndex="3" dir="l" state="o"/>
    <connection from="B1B2" to="B2C2" fromLane="0" toLane="0" via=":B2_8_0" tl="B2" linkIndex="8" dir="r" state="O"/>
    <connection from="B1B2" to="B2top1" fromLane="0" toLane="0" via=":B2_9_0" tl="B2" linkIndex="9" dir="s" state="O"/>
    <connection from="B1B2" to="B2top1" fromLane="1" toLane="1" via=":B2_9_1" tl="B2" linkIndex="10" dir="s" state="O"/>
    <connection from="B1B2" to="B2A2" fromLane="2" toLane="2" via=":B2_11_0" tl="B2" linkIndex="11" dir="l" state="o"/>
    <connection from="B1C1" to="C1C0" fromLane="0" toLane="0" via=":C1_12_0" tl="C1" linkIndex="12" dir="r" state="o"/>
    <connection from="B1C1" to="C1right1" fromLane="0" toLane="0" via=":C1_13_0" tl="C1" linkIndex="13" dir="s" state="o"/>
    <connection from="B1C1" to="C1right1" fromLane="1" toLane="1" via=":C1_13_1" tl="C1" linkIndex="14" dir="s" state="o"/>
    <connection from="B1C1" to="C1C2" fromLane="2" toLane="2" via=":C1_15_0" tl="C1" linkIndex="15" dir="l" state="o"/>
    <connection from="B2A2" to="A2top0" fromLane="0" toLane="0" via=":A2_4_0" tl="A2" linkIndex="4" dir="r" state="o"/>
    <connection from="B2A2" to="A2left2" fromLane="0" toLane="0" via=":A2_5_0" tl="A2" linkIndex="5" dir="s" state="o"/>
    <connection from="B2A2" to="A2left2" fromLane="1" toLane="1" via=":A2_5_1" tl="A2" linkIndex="6" dir="s" state="o"/>
    <connection from="B2A2" to="A2A1" fromLane="2" toLane="2" via=":A2_7_0" tl="A2" linkIndex="7" dir="l" state="o"/>
    <connection from="B2B1" to="B1A1" fromLane="0" toLane="0" via=":B1_0_0" tl="B1" linkIndex="0" dir="r" state="O"/>
    <connection from="B2B1" to="B1B0" fromLane="0" toLane="0" via=":B1_1_0" tl="B1" linkIndex="1" dir="s" state="O"/>
    <connection from="B2B1" to="B1B0" fromLane="1" toLane="1" via=":B1_1_1" tl="B1" linkIndex="2" dir="s" state="O"/>
    <connection from="B2B1" to="B1C1" fromLane="2" toLane="2" via=":B1_3_0" tl="B1" linkIndex="3" dir="l" state="o"/>
    <connection from="B2C2" to="C2C1" fromLane="0" toLane="0" via=":C2_12_0" tl="C2" linkIndex="12" dir="r" state="o"/>
    <connection from="B2C2" to="C2right2" fromLane="0" toLane="0" via=":C2_13_0" tl="C2" linkIndex="13" dir="s" state="o"/>
    <connection from="B2C2" to="C2right2" fromLane="1" toLane="1" via=":C2_13_1" tl="C2" linkIndex="14" dir="s" state="o"/>
    <connection from="B2C2" to="C2top2" fromLane="2" toLane="2" via=":C2_15_0" tl="C2" linkIndex="15" dir="l" state="o"/>
    <connection from="C0B0" to="B0B1" fromLane="0" toLane="0" via=":B0_4_0" tl="B0" linkIndex="4" dir="r" state="o"/>
    <connection from="C0B0" to="B0A0" fromLane="0" toLane="0" via=":B0_5_0" tl="B0" linkIndex="5" dir="s" state="o"/>
    <connection from="C0B0" to="B0A0" fromLane="1" toLane="1" via=":B0_5_1" tl="B0" linkIndex="6" dir="s" state="o"/>
    <connection from="C0B0" to="B0bottom1" fromLane="2" toLane="2" via=":B0_7_0" tl="B0" linkIndex="7" dir="l" state="o"/>
    <connection from="C0C1" to="C1right1" fromLane="0" toLane="0" via=":C1_8_0" tl="C1" linkIndex="8" dir="r" state="O"/>
    <connection from="C0C1" to="C1C2" fromLane="0" toLane="0" via=":C1_9_0" tl="C1" linkIndex="9" dir="s" state="O"/>
    <connection from="C0C1" to="C1C2" fromLane="1" toLane="1" via=":C1_9_1" tl="C1" linkIndex="10" dir="s" state="O"/>
    <connection from="C0C1" to="C1B1" fromLane="2" toLane="2" via=":C1_11_0" tl="C1" linkIndex="11" dir="l" state="o"/>
    <connection from="C1B1" to="B1B2" fromLane="0" toLane="0" via=":B1_4_0" tl="B1" linkIndex="4" dir="r" state="o"/>
    <connection from="C1B1" to="B1A1" fromLane="0" toLane="0" via=":B1_5_0" tl="B1" linkIndex="5" dir="s" state="o"/>
    <connection from="C1B1" to="B1A1" fromLane="1" toLane="1" via=":B1_5_1" tl="B1" linkIndex="6" dir="s" state="o"/>
    <connection from="C1B1" to="B1B0" fromLane="2" toLane="2" via=":B1_7_0" tl="B1" linkIndex="7" dir="l" state="o"/>
    <connection from="C1C0" to="C0B0" fromLane="0" toLane="0" via=":C0_0_0" tl="C0" linkIndex="0" dir="r" state="O"/>
    <connection from="C1C0" to="C0bottom2" fromLane="0" toLane="0" via=":C0_1_0" tl="C0" linkIndex="1" dir="s" state="O"/>
    <connection from="C1C0" to="C0bottom2" fromLane="1" toLane="1" via=":C0_1_1" tl="C0" linkIndex="2" dir="s" state="O"/>
    <connection from="C1C0" to="C0right0" fromLane="2" toLane="2" via=":C0_3_0" tl="C0" linkIndex="3" dir="l" state="o"/>
    <connection from="C1C2" to="C2right2" fromLane="0" toLane="0" via=":C2_8_0" tl="C2" linkIndex="8" dir="r" state="O"/>
    <connection from="C1C2" to="C2top2" fromLane="0" toLane="0" via=":C2_9_0" tl="C2" linkIndex="9" dir="s" state="O"/>
    <connection from="C1C2" to="C2top2" fromLane="1" toLane="1" via=":C2_9_1" tl="C2" linkIndex="10" dir="s" state="O"/>
    <connection from="C1C2" to="C2B2" fromLane="2" toLane="2" via=":C2_11_0" tl="C2" linkIndex="11" dir="l" state="o"/>
    <connection from="C2B2" to="B2top1" fromLane="0" toLane="0" via=":B2_4_0" tl="B2" linkIndex="4" dir="r" state="o"/>
    <connection from="C2B2" to="B2A2" fromLane="0" toLane="0" via=":B2_5_0" tl="B2" linkIndex="5" dir="s" state="o"/>
    <connection from="C2B2" to="B2A2" fromLane="1" toLane="1" via=":B2_5_1" tl="B2" linkIndex="6" dir="s" state="o"/>
    <connection from="C2B2" to="B2B1" fromLane="2" toLane="2" via=":B2_7_0" tl="B2" linkIndex="7" dir="l" state="o"/>
    <connection from="C2C1" to="C1B1" fromLane="0" toLane="0" via=":C1_0_0" tl="C1" linkIndex="0" dir="r" state="O"/>
    <connection from="C2C1" to="C1C0" fromLane="0" toLane="0" via=":C1_1_0" tl="C1" linkIndex="1" dir="s" state="O"/>
    <connection from="C2C1" to="C1C0" fromLane="1" toLane="1" via=":C1_1_1" tl="C1" linkIndex="2" dir="s" state="O"/>
    <connection from="C2C1" to="C1right1" fromLane="2" toLane="2" via=":C1_3_0" tl="C1" linkIndex="3" dir="l" state="o"/>
    <connection from="bottom0A0" to="A0B0" fromLane="0" toLane="0" via=":A0_8_0" tl="A0" linkIndex="8" dir="r" state="O"/>
    <connection from="bottom0A0" to="A0A1" fromLane="0" toLane="0" via=":A0_9_0" tl="A0" linkIndex="9" dir="s" state="O"/>
    <connection from="bottom0A0" to="A0A1" fromLane="1" toLane="1" via=":A0_9_1" tl="A0" linkIndex="10" dir="s" state="O"/>
    <connection from="bottom0A0" to="A0left0" fromLane="2" toLane="2" via=":A0_11_0" tl="A0" linkIndex="11" dir="l" state="o"/>
    <connection from="bottom1B0" to="B0C0" fromLane="0" toLane="0" via=":B0_8_0" tl="B0" linkIndex="8" dir="r" state="O"/>
    <connection from="bottom1B0" to="B0B1" fromLane="0" toLane="0" via=":B0_9_0" tl="B0" linkIndex="9" dir="s" state="O"/>
    <connection from="bottom1B0" to="B0B1" fromLane="1" toLane="1" via=":B0_9_1" tl="B0" linkIndex="10" dir="s" state="O"/>
    <connection from="bottom1B0" to="B0A0" fromLane="2" toLane="2" via=":B0_11_0" tl="B0" linkIndex="11" dir="l" state="o"/>
    <connection from="bottom2C0" to="C0right0" fromLane="0" toLane="0" via=":C0_8_0" tl="C0" linkIndex="8" dir="r" state="O"/>
    <connection from="bottom2C0" to="C0C1" fromLane="0" toLane="0" via=":C0_9_0" tl="C0" linkIndex="9" dir="s" state="O"/>
    <connection from="bottom2C0" to="C0C1" fromLane="1" toLane="1" via=":C0_9_1" tl="C0" linkIndex="10" dir="s" state="O"/>
    <connection from="bottom2C0" to="C0B0" fromLane="2" toLane="2" via=":C0_11_0" tl="C0" linkIndex="11" dir="l" state="o"/>
    <connection from="left0A0" to="A0bottom0" fromLane="0" toLane="0" via=":A0_12_0" tl="A0" linkIndex="12" dir="r" state="o"/>
    <connection from="left0A0" to="A0B0" fromLane="0" toLane="0" via=":A0_13_0" tl="A0" linkIndex="13" dir="s" state="o"/>
    <connection from="left0A0" to="A0B0" fromLane="1" toLane="1" via=":A0_13_1" tl="A0" linkIndex="14" dir="s" state="o"/>
    <connection from="left0A0" to="A0A1" fromLane="2" toLane="2" via=":A0_15_0" tl="A0" linkIndex="15" dir="l" state="o"/>
    <connection from="left1A1" to="A1A0" fromLane="0" toLane="0" via=":A1_12_0" tl="A1" linkIndex="12" dir="r" state="o"/>
    <connection from="left1A1" to="A1B1" fromLane="0" toLane="0" via=":A1_13_0" tl="A1" linkIndex="13" dir="s" state="o"/>
    <connection from="left1A1" to="A1B1" fromLane="1" toLane="1" via=":A1_13_1" tl="A1" linkIndex="14" dir="s" state="o"/>
    <connection from="left1A1" to="A1A2" fromLane="2" toLane="2" via=":A1_15_0" tl="A1" linkIndex="15" dir="l" state="o"/>
    <connection from="left2A2" to="A2A1" fromLane="0" toLane="0" via=":A2_12_0" tl="A2" linkIndex="12" dir="r" state="o"/>
    <connection from="left2A2" to="A2B2" fromLane="0" toLane="0" via=":A2_13_0" tl="A2" linkIndex="13" dir="s" state="o"/>
    <connection from="left2A2" to="A2B2" fromLane="1" toLane="1" via=":A2_13_1" tl="A2" linkIndex="14" dir="s" state="o"/>
    <connection from="left2A2" to="A2top0" fromLane="2" toLane="2" via=":A2_15_0" tl="A2" linkIndex="15" dir="l" state="o"/>
    <connection from="right0C0" to="C0C1" fromLane="0" toLane="0" via=":C0_4_0" tl="C0" linkIndex="4" dir="r" state="o"/>
    <connection from="right0C0" to="C0B0" fromLane="0" toLane="0" via=":C0_5_0" tl="C0" linkIndex="5" dir="s" state="o"/>
    <connection from="right0C0" to="C0B0" fromLane="1" toLane="1" via=":C0_5_1" tl="C0" linkIndex="6" dir="s" state="o"/>
    <connection from="right0C0" to="C0bottom2" fromLane="2" toLane="2" via=":C0_7_0" tl="C0" linkIndex="7" dir="l" state="o"/>
    <connection from="right1C1" to="C1C2" fromLane="0" toLane="0" via=":C1_4_0" tl="C1" linkIndex="4" dir="r" state="o"/>
    <connection from="right1C1" to="C1B1" fromLane="0" toLane="0" via=":C1_5_0" tl="C1" linkIndex="5" dir="s" state="o"/>
    <connection from="right1C1" to="C1B1" fromLane="1" toLane="1" via=":C1_5_1" tl="C1" linkIndex="6" dir="s" state="o"/>
    <connection from="right1C1" to="C1C0" fromLane="2" toLane="2" via=":C1_7_0" tl="C1" linkIndex="7" dir="l" state="o"/>
    <connection from="right2C2" to="C2top2" fromLane="0" toLane="0" via=":C2_4_0" tl="C2" linkIndex="4" dir="r" state="o"/>
    <connection from="right2C2" to="C2B2" fromLane="0" toLane="0" via=":C2_5_0" tl="C2" linkIndex="5" dir="s" state="o"/>
    <connection from="right2C2" to="C2B2" fromLane="1" toLane="1" via=":C2_5_1" tl="C2" linkIndex="6" dir="s" state="o"/>
    <connection from="right2C2" to="C2C1" fromLane="2" toLane="2" via=":C2_7_0" tl="C2" linkIndex="7" dir="l" state="o"/>
    <connection from="top0A2" to="A2left2" fromLane="0" toLane="0" via=":A2_0_0" tl="A2" linkIndex="0" dir="r" state="O"/>
    <connection from="top0A2" to="A2A1" fromLane="0" toLane="0" via=":A2_1_0" tl="A2" linkIndex="1" dir="s" state="O"/>
    <connection from="top0A2" to="A2A1" fromLane="1" toLane="1" via=":A2_1_1" tl="A2" linkIndex="2" dir="s" state="O"/>
    <connection from="top0A2" to="A2B2" fromLane="2" toLane="2" via=":A2_3_0" tl="A2" linkIndex="3" dir="l" state="o"/>
    <connection from="top1B2" to="B2A2" fromLane="0" toLane="0" via=":B2_0_0" tl="B2" linkIndex="0" dir="r" state="O"/>
    <connection from="top1B2" to="B2B1" fromLane="0" toLane="0" via=":B2_1_0" tl="B2" linkIndex="1" dir="s" state="O"/>
    <connection from="top1B2" to="B2B1" fromLane="1" toLane="1" via=":B2_1_1" tl="B2" linkIndex="2" dir="s" state="O"/>
    <connection from="top1B2" to="B2C2" fromLane="2" toLane="2" via=":B2_3_0" tl="B2" linkIndex="3" dir="l" state="o"/>
    <connection from="top2C2" to="C2B2" fromLane="0" toLane="0" via=":C2_0_0" tl="C2" linkIndex="0" dir="r" state="O"/>
    <connection from="top2C2" to="C2C1" fromLane="0" toLane="0" via=":C2_1_0" tl="C2" linkIndex="1" dir="s" state="O"/>
    <connection from="top2C2" to="C2C1" fromLane="1" toLane="1" via=":C2_1_1" tl="C2" linkIndex="2" dir="s" state="O"/>
    <connection from="top2C2" to="C2right2" fromLane="2" toLane="2" via=":C2_3_0" tl="C2" linkIndex="3" dir="l" state="o"/>

    <connection from=":A0_0" to="A0left0" fromLane="0" toLane="0" dir="r" state="M"/>
    <connection from=":A0_1" to="A0bottom0" fromLane="0" toLane="0" dir="s" state="M"/>
    <connection from=":A0_1" to="A0bottom0" fromLane="1" toLane="1" dir="s" state="M"/>
    <connection from=":A0_3" to="A0B0" fromLane="0" toLane="2" via=":A0_16_0" dir="l" state="m"/>
    <connection from=":A0_16" to="A0B0" fromLane="0" toLane="2" dir="l" state="M"/>
    <connection from=":A0_4" to="A0A1" fromLane="0" toLane="0" dir="r" state="M"/>
    <connection from=":A0_5" to="A0left0" fromLane="0" toLane="0" dir="s" state="M"/>
    <connection from=":A0_5" to="A0left0" fromLane="1" toLane="1" dir="s" state="M"/>
    <connection from=":A0_7" to="A0bottom0" fromLane="0" toLane="2" via=":A0_17_0" dir="l" state="m"/>
    <connection from=":A0_17" to="A0bottom0" fromLane="0" toLane="2" dir="l" state="M"/>
    <connection from=":A0_8" to="A0B0" fromLane="0" toLane="0" dir="r" state="M"/>
    <connection from=":A0_9" to="A0A1" fromLane="0" toLane="0" dir="s" state="M"/>
    <connection from=":A0_9" to="A0A1" fromLane="1" toLane="1" dir="s" state="M"/>
    <connection from=":A0_11" to="A0left0" fromLane="0" toLane="2" via=":A0_18_0" dir="l" state="m"/>
    <connection from=":A0_18" to="A0left0" fromLane="0" toLane="2" dir="l" state="M"/>
    <connection from=":A0_12" to="A0bottom0" fromLane="0" toLane="0" dir="r" state="M"/>
    <connection from=":A0_13" to="A0B0" fromLane="0" toLane="0" dir="s" state="M"/>
    <connection from=":A0_13" to="A0B0" fromLane="1" toLane="1" dir="s" state="M"/>
    <connection from=":A0_15" to="A0A1" fromLane="0" toLane="2" via=":A0_19_0" dir="l" state="m"/>
    <connection from=":A0_19" to="A0A1" fromLane="0" toLane="2" dir="l" state="M"/>
    <connection from=":A1_0" to="A1left1" fromLane="0" toLane="0" dir="r" state="M"/>
    <connection from=":A1_1" to="A1A0" fromLane="0" toLane="0" dir="s" state="M"/>
    <connection from=":A1_1" to="A1A0" fromLane="1" toLane="1" dir="s" state="M"/>
    <connection from=":A1_3" to="A1B1" fromLane="0" toLane="2" via=":A1_16_0" dir="l" state="m"/>
    <connection from=":A1_16" to="A1B1" fromLane="0" toLane="2" dir="l" state="M"/>
    <connection from=":A1_4" to="A1A2" fromLane="0" toLane="0" dir="r" state="M"/>
    <connection from=":A1_5" to="A1left1" fromLane="0" toLane="0" dir="s" state="M"/>
    <connection from=":A1_5" to="A1left1" fromLane="1" toLane="1" dir="s" state="M"/>
    <connection from=":A1_7" to="A1A0" fromLane="0" toLane="2" via=":A1_17_0" dir="l" state="m"/>
    <connection from=":A1_17" to="A1A0" fromLane="0" toLane="2" dir="l" state="M"/>
    <connection from=":A1_8" to="A1B1" fromLane="0" toLane="0" dir="r" state="M"/>
    <connection from=":A1_9" to="A1A2" fromLane="0" toLane="0" dir="s" state="M"/>
    <connection from=":A1_9" to="A1A2" fromLane="1" toLane="1" dir="s" state="M"/>
    <connection from=":A1_11" to="A1left1" fromLane="0" toLane="2" via=":A1_18_0" dir="l" state="m"/>
    <connection from=":A1_18" to="A1left1" fromLane="0" toLane="2" dir="l" state="M"/>
    <connection from=":A1_12" to="A1A0" fromLane="0" toLane="0" dir="r" state="M"/>
    <connection from=":A1_13" to="A1B1" fromLane="0" toLane="0" dir="s" state="M"/>
    <connection from=":A1_13" to="A1B1" fromLane="1" toLane="1" dir="s" state="M"/>
    <connection from=":A1_15" to="A1A2" fromLane="0" toLane="2" via=":A1_19_0" dir="l" state="m"/>
    <connection from=":A1_19" to="A1A2" fromLane="0" toLane="2" dir="l" state="M"/>
    <connection from=":A2_0" to="A2left2" fromLane="0" toLane="0" dir="r" state="M"/>
    <connection from=":A2_1" to="A2A1" fromLane="0" toLane="0" dir="s" state="M"/>
    <connection from=":A2_1" to="A2A1" fromLane="1" toLane="1" dir="s" state="M"/>
    <connection from=":A2_3" to="A2B2" fromLane="0" toLane="2" via=":A2_16_0" dir="l" state="m"/>
    <connection from=":A2_16" to="A2B2" fromLane="0" toLane="2" dir="l" state="M"/>
    <connection from=":A2_4" to="A2top0" fromLane="0" toLane="0" dir="r" state="M"/>
    <connection from=":A2_5" to="A2left2" fromLane="0" toLane="0" dir="s" state="M"/>
    <connection from=":A2_5" to="A2left2" fromLane="1" toLane="1" dir="s" state="M"/>
    <connection from=":A2_7" to="A2A1" fromLane="0" toLane="2" via=":A2_17_0" dir="l" state="m"/>
    <connection from=":A2_17" to="A2A1" fromLane="0" toLane="2" dir="l" state="M"/>
    <connection from=":A2_8" to="A2B2" fromLane="0" toLane="0" dir="r" state="M"/>
    <connection from=":A2_9" to="A2top0" fromLane="0" toLane="0" dir="s" state="M"/>
    <connection from=":A2_9" to="A2top0" fromLane="1" toLane="1" dir="s" state="M"/>
    <connection from=":A2_11" to="A2left2" fromLane="0" toLane="2" via=":A2_18_0" dir="l" state="m"/>
    <connection from=":A2_18" to="A2left2" fromLane="0" toLane="2" dir="l" state="M"/>
    <connection from=":A2_12" to="A2A1" fromLane="0" toLane="0" dir="r" state="M"/>
    <connection from=":A2_13" to="A2B2" fromLane="0" toLane="0" dir="s" state="M"/>
    <connection from=":A2_13" to="A2B2" fromLane="1" toLane="1" dir="s" state="M"/>
    <connection from=":A2_15" to="A2top0" fromLane="0" toLane="2" via=":A2_19_0" dir="l" state="m"/>
    <connection from=":A2_19" to="A2top0" fromLane="0" toLane="2" dir="l" state="M"/>
    <connection from=":B0_0" to="B0A0" fromLane="0" toLane="0" dir="r" state="M"/>
    <connection from=":B0_1" to="B0bottom1" fromLane="0" toLane="0" dir="s" state="M"/>
    <connection from=":B0_1" to="B0bottom1" fromLane="1" toLane="1" dir="s" state="M"/>
    <connection from=":B0_3" to="B0C0" fromLane="0" toLane="2" via=":B0_16_0" dir="l" state="m"/>
    <connection from=":B0_16" to="B0C0" fromLane="0" toLane="2" dir="l" state="M"/>
    <connection from=":B0_4" to="B0B1" fromLane="0" toLane="0" dir="r" state="M"/>
    <connection from=":B0_5" to="B0A0" fromLane="0" toLane="0" dir="s" state="M"/>
    <connection from=":B0_5" to="B0A0" fromLane="1" toLane="1" dir="s" state="M"/>
    <connection from=":B0_7" to="B0bottom1" fromLane="0" toLane="2" via=":B0_17_0" dir="l" state="m"/>
    <connection from=":B0_17" to="B0bottom1" fromLane="0" toLane="2" dir="l" state="M"/>
    <connection from=":B0_8" to="B0C0" fromLane="0" toLane="0" dir="r" state="M"/>
    <connection from=":B0_9" to="B0B1" fromLane="0" toLane="0" dir="s" state="M"/>
    <connection from=":B0_9" to="B0B1" fromLane="1" toLane="1" dir="s" state="M"/>
    <connection from=":B0_11" to="B0A0" fromLane="0" toLane="2" via=":B0_18_0" dir="l" state="m"/>
    <connection from=":B0_18" to="B0A0" fromLane="0" toLane="2" dir="l" state="M"/>
    <connection from=":B0_12" to="B0bottom1" fromLane="0" toLane="0" dir="r" state="M"/>
    <connection from=":B0_13" to="B0C0" fromLane="0" toLane="0" dir="s" state="M"/>
    <connection from=":B0_13" to="B0C0" fromLane="1" toLane="1" dir="s" state="M"/>
    <connection from=":B0_15" to="B0B1" fromLane="0" toLane="2" via=":B0_19_0" dir="l" state="m"/>
    <connection from=":B0_19" to="B0B1" fromLane="0" toLane="2" dir="l" state="M"/>
    <connection from=":B1_0" to="B1A1" fromLane="0" toLane="0" dir="r" state="M"/>
    <connection from=":B1_1" to="B1B0" fromLane="0" toLane="0" dir="s" state="M"/>
    <connection from=":B1_1" to="B1B0" fromLane="1" toLane="1" dir="s" state="M"/>
    <connection from=":B1_3" to="B1C1" fromLane="0" toLane="2" via=":B1_16_0" dir="l" state="m"/>
    <connection from=":B1_16" to="B1C1" fromLane="0" toLane="2" dir="l" state="M"/>
    <connection from=":B1_4" to="B1B2" fromLane="0" toLane="0" dir="r" state="M"/>
    <connection from=":B1_5" to="B1A1" fromLane="0" toLane="0" dir="s" state="M"/>
    <connection from=":B1_5" to="B1A1" fromLane="1" toLane="1" dir="s" state="M"/>
    <connection from=":B1_7" to="B1B0" fromLane="0" toLane="2" via=":B1_17_0" dir="l" state="m"/>
    <connection from=":B1_17" to="B1B0" fromLane="0" toLane="2" dir="l" state="M"/>
    <connection from=":B1_8" to="B1C1" fromLane="0" toLane="0" dir="r" state="M"/>
    <connection from=":B1_9" to="B1B2" fromLane="0" toLane="0" dir="s" state="M"/>
    <connection from=":B1_9" to="B1B2" fromLane="1" toLane="1" dir="s" state="M"/>
    <connection from=":B1_11" to="B1A1" fromLane="0" toLane="2" via=":B1_18_0" dir="l" state="m"/>
    <connection from=":B1_18" to="B1A1" fromLane="0" toLane="2" dir="l" state="M"/>
    <connection from=":B1_12" to="B1B0" fromLane="0" toLane="0" dir="r" state="M"/>
    <connection from=":B1_13" to="B1C1" fromLane="0" toLane="0" dir="s" state="M"/>
    <connection from=":B1_13" to="B1C1" fromLane="1" toLane="1" dir="s" state="M"/>
    <connection from=":B1_15" to="B1B2" fromLane="0" toLane="2" via=":B1_19_0" dir="l" state="m"/>
    <connection from=":B1_19" to="B1B2" fromLane="0" toLane="2" dir="l" state="M"/>
    <connection from=":B2_0" to="B2A2" fromLane="0" toLane="0" dir="r" state="M"/>
    <connection from=":B2_1" to="B2B1" fromLane="0" toLane="0" dir="s" state="M"/>
    <connection from=":B2_1" to="B2B1" fromLane="1" toLane="1" dir="s" state="M"/>
    <connection from=":B2_3" to="B2C2" fromLane="0" toLane="2" via=":B2_16_0" dir="l" state="m"/>
    <connection from=":B2_16" to="B2C2" fromLane="0" toLane="2" dir="l" state="M"/>
    <connection from=":B2_4" to="B2top1" fromLane="0" toLane="0" dir="r" state="M"/>
    <connection from=":B2_5" to="B2A2" fromLane="0" toLane="0" dir="s" state="M"/>
    <connection from=":B2_5" to="B2A2" fromLane="1" toLane="1" dir="s" state="M"/>
    <connection from=":B2_7" to="B2B1" fromLane="0" toLane="2" via=":B2_17_0" dir="l" state="m"/>
    <connection from=":B2_17" to="B2B1" fromLane="0" toLane="2" dir="l" state="M"/>
    <connection from=":B2_8" to="B2C2" fromLane="0" toLane="0" dir="r" state="M"/>
    <connection from=":B2_9" to="B2top1" fromLane="0" toLane="0" dir="s" state="M"/>
    <connection from=":B2_9" to="B2top1" fromLane="1" toLane="1" dir="s" state="M"/>
    <connection from=":B2_11" to="B2A2" fromLane="0" toLane="2" via=":B2_18_0" dir="l" state="m"/>
    <connection from=":B2_18" to="B2A2" fromLane="0" toLane="2" dir="l" state="M"/>
    <connection from=":B2_12" to="B2B1" fromLane="0" toLane="0" dir="r" state="M"/>
    <connection from=":B2_13" to="B2C2" fromLane="0" toLane="0" dir="s" state="M"/>
    <connection from=":B2_13" to="B2C2" fromLane="1" toLane="1" dir="s" state="M"/>
    <connection from=":B2_15" to="B2top1" fromLane="0" toLane="2" via=":B2_19_0" dir="l" state="m"/>
    <connection from=":B2_19" to="B2top1" fromLane="0" toLane="2" dir="l" state="M"/>
    <connection from=":C0_0" to="C0B0" fromLane="0" toLane="0" dir="r" state="M"/>
    <connection from=":C0_1" to="C0bottom2" fromLane="0" toLane="0" dir="s" state="M"/>
    <connection from=":C0_1" to="C0bottom2" fromLane="1" toLane="1" dir="s" state="M"/>
    <connection from=":C0_3" to="C0right0" fromLane="0" toLane="2" via=":C0_16_0" dir="l" state="m"/>
    <connection from=":C0_16" to="C0right0" fromLane="0" toLane="2" dir="l" state="M"/>
    <connection from=":C0_4" to="C0C1" fromLane="0" toLane="0" dir="r" state="M"/>
    <connection from=":C0_5" to="C0B0" fromLane="0" toLane="0" dir="s" state="M"/>
    <connection from=":C0_5" to="C0B0" fromLane="1" toLane="1" dir="s" state="M"/>
    <connection from=":C0_7" to="C0bottom2" fromLane="0" toLane="2" via=":C0_17_0" dir="l" state="m"/>
    <connection from=":C0_17" to="C0bottom2" fromLane="0" toLane="2" dir="l" state="M"/>
    <connection from=":C0_8" to="C0right0" fromLane="0" toLane="0" dir="r" state="M"/>
    <connection from=":C0_9" to="C0C1" fromLane="0" toLane="0" dir="s" state="M"/>
    <connection from=":C0_9" to="C0C1" fromLane="1" toLane="1" dir="s" state="M"/>
    <connection from=":C0_11" to="C0B0" fromLane="0" toLane="2" via=":C0_18_0" dir="l" state="m"/>
    <connection from=":C0_18" to="C0B0" fromLane="0" toLane="2" dir="l" state="M"/>
    <connection from=":C0_12" to="C0bottom2" fromLane="0" toLane="0" dir="r" state="M"/>
    <connection from=":C0_13" to="C0right0" fromLane="0" toLane="0" dir="s" state="M"/>
    <connection from=":C0_13" to="C0right0" fromLane="1" toLane="1" dir="s" state="M"/>
    <connection from=":C0_15" to="C0C1" fromLane="0" toLane="2" via=":C0_19_0" dir="l" state="m"/>
    <connection from=":C0_19" to="C0C1" fromLane="0" toLane="2" dir="l" state="M"/>
    <connection from=":C1_0" to="C1B1" fromLane="0" toLane="0" dir="r" state="M"/>
    <connection from=":C1_1" to="C1C0" fromLane="0" toLane="0" dir="s" state="M"/>
    <connection from=":C1_1" to="C1C0" fromLane="1" toLane="1" dir="s" state="M"/>
    <connection from=":C1_3" to="C1right1" fromLane="0" toLane="2" via=":C1_16_0" dir="l" state="m"/>
    <connection from=":C1_16" to="C1right1" fromLane="0" toLane="2" dir="l" state="M"/>
    <connection from=":C1_4" to="C1C2" fromLane="0" toLane="0" dir="r" state="M"/>
    <connection from=":C1_5" to="C1B1" fromLane="0" toLane="0" dir="s" state="M"/>
    <connection from=":C1_5" to="C1B1" fromLane="1" toLane="1" dir="s" state="M"/>
    <connection from=":C1_7" to="C1C0" fromLane="0" toLane="2" via=":C1_17_0" dir="l" state="m"/>
    <connection from=":C1_17" to="C1C0" fromLane="0" toLane="2" dir="l" state="M"/>
    <connection from=":C1_8" to="C1right1" fromLane="0" toLane="0" dir="r" state="M"/>
    <connection from=":C1_9" to="C1C2" fromLane="0" toLane="0" dir="s" state="M"/>
    <connection from=":C1_9" to="C1C2" fromLane="1" toLane="1" dir="s" state="M"/>
    <connection from=":C1_11" to="C1B1" fromLane="0" toLane="2" via=":C1_18_0" dir="l" state="m"/>
    <connection from=":C1_18" to="C1B1" fromLane="0" toLane="2" dir="l" state="M"/>
    <connection from=":C1_12" to="C1C0" fromLane="0" toLane="0" dir="r" state="M"/>
    <connection from=":C1_13" to="C1right1" fromLane="0" toLane="0" dir="s" state="M"/>
    <connection from=":C1_13" to="C1right1" fromLane="1" toLane="1" dir="s" state="M"/>
    <connection from=":C1_15" to="C1C2" fromLane="0" toLane="2" via=":C1_19_0" dir="l" state="m"/>
    <connection from=":C1_19" to="C1C2" fromLane="0" toLane="2" dir="l" state="M"/>
    <connection from=":C2_0" to="C2B2" fromLane="0" toLane="0" dir="r" state="M"/>
    <connection from=":C2_1" to="C2C1" fromLane="0" toLane="0" dir="s" state="M"/>
    <connection from=":C2_1" to="C2C1" fromLane="1" toLane="1" dir="s" state="M"/>
    <connection from=":C2_3" to="C2right2" fromLane="0" toLane="2" via=":C2_16_0" dir="l" state="m"/>
    <connection from=":C2_16" to="C2right2" fromLane="0" toLane="2" dir="l" state="M"/>
    <connection from=":C2_4" to="C2top2" fromLane="0" toLane="0" dir="r" state="M"/>
    <connection from=":C2_5" to="C2B2" fromLane="0" toLane="0" dir="s" state="M"/>
    <connection from=":C2_5" to="C2B2" fromLane="1" toLane="1" dir="s" state="M"/>
    <connection from=":C2_7" to="C2C1" fromLane="0" toLane="2" via=":C2_17_0" dir="l" state="m"/>
    <connection from=":C2_17" to="C2C1" fromLane="0" toLane="2" dir="l" state="M"/>
    <connection from=":C2_8" to="C2right2" fromLane="0" toLane="0" dir="r" state="M"/>
    <connection from=":C2_9" to="C2top2" fromLane="0" toLane="0" dir="s" state="M"/>
    <connection from=":C2_9" to="C2top2" fromLane="1" toLane="1" dir="s" state="M"/>
    <connection from=":C2_11" to="C2B2" fromLane="0" toLane="2" via=":C2_18_0" dir="l" state="m"/>
    <connection from=":C2_18" to="C2B2" fromLane="0" toLane="2" dir="l" state="M"/>
    <connection from=":C2_12" to="C2C1" fromLane="0" toLane="0" dir="r" state="M"/>
    <connection from=":C2_13" to="C2right2" fromLane="0" toLane="0" dir="s" state="M"/>
    <connection from=":C2_13" to="C2right2" fromLane="1" toLane="1" dir="s" state="M"/>
    <connection from=":C2_15" to="C2top2" fromLane="0" toLane="2" via=":C2_19_0" dir="l" state="m"/>
    <connection from=":C2_19" to="C2top2" fromLane="0" toLane="2" dir="l" state="M"/>

</net>
