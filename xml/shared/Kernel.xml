<IntVectorProperty name="Neighbors" command="SetNeighbors"
    number_of_elements="1" default_values="32">
  <IntRangeDomain name="range" min="1"/>
  <Hints>
    <PropertyWidgetDecorator type="GenericDecorator" mode="visibility"
        property="Estimator" values="1 2"/>
  </Hints>
  <Documentation>
    How many neighbours a window holds. More give a smoother field.
  </Documentation>
</IntVectorProperty>
<IntVectorProperty name="Kernel" command="SetKernel"
    number_of_elements="1" default_values="0">
  <EnumerationDomain name="enum">
    <Entry value="0" text="Gaussian"/>
    <Entry value="1" text="Cubic Spline"/>
    <Entry value="2" text="Wendland C2"/>
  </EnumerationDomain>
  <Hints>
    <PropertyWidgetDecorator type="GenericDecorator" mode="visibility"
        property="Estimator" value="1"/>
  </Hints>
  <Documentation>
    The weight within SPH's ball.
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
