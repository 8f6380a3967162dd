<IntVectorProperty name="Neighbors" command="SetNeighbors"
    number_of_elements="1" default_values="32">
  <IntRangeDomain name="range" min="1"/>
  <Hints>
    <PropertyWidgetDecorator type="GenericDecorator" mode="visibility"
        property="Estimator" values="1 2"/>
  </Hints>
  <Documentation>
    How many neighbours a window holds. More give a smoother field. On a grid, a species
    with no more particles than this is deposited by CIC.
  </Documentation>
</IntVectorProperty>
<DoubleVectorProperty name="Bandwidth" command="SetBandwidth"
    number_of_elements="1" default_values="0">
  <DoubleRangeDomain name="range" min="0"/>
  <Hints>
    <PropertyWidgetDecorator type="GenericDecorator" mode="visibility"
        property="Estimator" value="7"/>
  </Hints>
  <Documentation>
    The sigma of KDE's Gaussian, in the input's units. 0 takes Scott's rule, which suits one
    smooth cloud and blurs clumps.
  </Documentation>
</DoubleVectorProperty>
