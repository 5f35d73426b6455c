<?xml version="1.0" encoding="UTF-8"?>
<q:quakeml xmlns="http://quakeml.org/xmlns/bed/1.2" xmlns:q="http://quakeml.org/xmlns/quakeml/1.2">
  <eventParameters publicID="smi:local/catalogue">
    <event publicID="smi:local/ev001">
      <preferredOriginID>smi:local/final</preferredOriginID>
      <preferredMagnitudeID>smi:local/mw</preferredMagnitudeID>
      <type>earthquake</type>
      <description><text><![CDATA[Offshore & east]]></text></description>
      <pick publicID="smi:local/pick"><time><value>2011-03-14T05:06:20Z</value></time></pick>
      <origin publicID="smi:local/first">
        <time><value>2011-03-14T05:06:00Z</value></time>
        <latitude><value>38</value></latitude><longitude><value>142</value></longitude>
      </origin>
      <origin publicID="smi:local/final">
        <time><value>2011-03-14T05:06:07.8Z</value></time>
        <latitude><value>38.25</value></latitude><longitude><value>142.5</value></longitude>
        <depth><value>24500</value><uncertainty>2000</uncertainty></depth>
        <originUncertainty><horizontalUncertainty>1500</horizontalUncertainty></originUncertainty>
      </origin>
      <magnitude publicID="smi:local/mb"><mag><value>5.9</value></mag><type>mb</type></magnitude>
      <magnitude publicID="smi:local/mw"><mag><value>6.2</value></mag><type>Mw</type></magnitude>
      <focalMechanism publicID="smi:local/planes">
        <nodalPlanes preferredPlane="2">
          <nodalPlane1><strike><value>0</value></strike><dip><value>45</value></dip><rake><value>90</value></rake></nodalPlane1>
          <nodalPlane2><strike><value>180</value></strike><dip><value>45</value></dip><rake><value>90</value></rake></nodalPlane2>
        </nodalPlanes>
      </focalMechanism>
    </event>
    <event publicID="smi:local/ev002">
      <origin publicID="smi:local/only">
        <compositeTime>
          <year><value>2012</value></year><month><value>11</value></month><day><value>30</value></day>
          <hour><value>23</value></hour><minute><value>59</value></minute><second><value>1.5</value></second>
        </compositeTime>
        <latitude><value>-20.5</value></latitude><longitude><value>-70.75</value></longitude>
        <depth><value>110000</value></depth>
      </origin>
      <magnitude publicID="smi:local/m"><mag><value>5.4</value></mag></magnitude>
      <focalMechanism publicID="smi:local/tensor">
        <momentTensor publicID="smi:local/mt">
          <tensor>
            <Mrr><value>0</value></Mrr><Mtt><value>0</value></Mtt><Mpp><value>0</value></Mpp>
            <Mrt><value>0</value></Mrt><Mrp><value>0</value></Mrp><Mtp><value>1.58e17</value></Mtp>
          </tensor>
        </momentTensor>
      </focalMechanism>
    </event>
  </eventParameters>
</q:quakeml>
