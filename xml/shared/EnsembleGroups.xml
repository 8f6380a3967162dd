<PropertyGroup label="Members">
  <Property name="MembersFrom"/>
  <Property name="MemberArray"/>
  <Property name="MemberWeights"/>
  <Property name="Periodic"/>
  <Property name="PeriodicBox"/>
</PropertyGroup>
<PropertyGroup label="Kernel">
  <Property name="BandwidthSelection"/>
  <Property name="ScaleAxes"/>
  <Property name="Bandwidth"/>
  <Property name="BandwidthMatrix"/>
  <Property name="Tolerance"/>
</PropertyGroup>
<PropertyGroup label="Grid">
  <Property name="Dimensions"/>
  <Property name="OutputPrecision"/>
  <Property name="UseInputBounds"/>
</PropertyGroup>
