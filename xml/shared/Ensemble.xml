<IntVectorProperty name="MemberWeights" command="SetMemberWeights"
    number_of_elements="1" default_values="0">
  <EnumerationDomain name="enum">
    <Entry value="0" text="Area"/>
    <Entry value="1" text="Equal"/>
  </EnumerationDomain>
  <Documentation>
    Area: every piece of surface, or of a curve, counts the same. Equal: every member that is not empty
    does.
  </Documentation>
</IntVectorProperty>
<IntVectorProperty name="BandwidthSelection" command="SetBandwidthSelection"
    number_of_elements="1" default_values="0" panel_widget="rho_bandwidth">
  <EnumerationDomain name="enum">
    <Entry value="0" text="LSCV"/>
    <Entry value="1" text="Manual"/>
    <Entry value="2" text="Matrix"/>
    <Entry value="3" text="LSCV Per Axis"/>
    <Entry value="4" text="Spread"/>
    <Entry value="5" text="Auto"/>
  </EnumerationDomain>
  <Documentation>
    LSCV chooses the bandwidth by least-squares cross-validation, but no less than half a
    grid spacing. LSCV Per Axis chooses one for each axis, as axes with different units
    need. Manual takes Bandwidth, and Matrix takes Bandwidth Matrix. Spread takes the mean
    distance between the members, times N^(-1/5) for N members. Auto is LSCV, or Spread where
    that search ends at a limit or under a thirtieth of the spread; a new panel starts with it.
  </Documentation>
</IntVectorProperty>
<IntVectorProperty name="ScaleAxes" command="SetScaleAxes"
    number_of_elements="1" default_values="0">
  <BooleanDomain name="bool"/>
  <Hints>
    <PropertyWidgetDecorator type="GenericDecorator" mode="visibility"
        property="BandwidthSelection" values="0 1 2 4 5"/>
  </Hints>
  <Documentation>
    For axes with different units. The search and the spread then measure with each side of the
    members' box scaled to 1, which gives each axis its own sigma.
  </Documentation>
</IntVectorProperty>
<DoubleVectorProperty name="Bandwidth" command="SetBandwidth"
    number_of_elements="1" default_values="1">
  <Hints>
    <PropertyWidgetDecorator type="GenericDecorator" mode="visibility"
        property="BandwidthSelection" value="1"/>
  </Hints>
  <Documentation>
    The Gaussian kernel's sigma, in the input's units.
  </Documentation>
</DoubleVectorProperty>
<DoubleVectorProperty name="BandwidthMatrix" command="SetBandwidthMatrix"
    number_of_elements="9" default_values="1 0 0 0 1 0 0 0 1" argument_is_array="1">
  <Hints>
    <PropertyWidgetDecorator type="GenericDecorator" mode="visibility"
        property="BandwidthSelection" value="2"/>
  </Hints>
  <Documentation>
    The kernel's covariance, by rows: symmetric and positive definite. It suits axes with
    different units.
  </Documentation>
</DoubleVectorProperty>
<DoubleVectorProperty name="Tolerance" command="SetTolerance"
    number_of_elements="1" default_values="0.001" panel_visibility="advanced">
  <Documentation>
    The largest error, as a share of the field's peak. At 0 triangles are integrated in closed form,
    which is good to 1e-6 and far slower.
  </Documentation>
</DoubleVectorProperty>
