<!-- The domain replaces a value that equals the default, so that is one nobody would give. -->
<DoubleVectorProperty name="Radius" command="SetRadius"
    number_of_elements="1" default_values="0">
  <RhoSizeDomain name="bounds" mode="scaled_extent" scale_factor="0.025">
    <RequiredProperties>
      <Property name="Input" function="Input"/>
    </RequiredProperties>
  </RhoSizeDomain>
  <Hints>
    <PropertyWidgetDecorator type="GenericDecorator" mode="visibility"
        property="SizeBy" value="0"/>
  </Hints>
  <Documentation>
    The least distance between two points. No place is farther than this from a point. It
    starts as a fortieth of the input's size, and is not read where the radius varies.
  </Documentation>
</DoubleVectorProperty>
<DoubleVectorProperty name="DefaultRadius" command="SetDefaultRadius"
    number_of_elements="1" default_values="0" panel_visibility="never">
  <RhoSizeDomain name="bounds" mode="scaled_extent" scale_factor="0.025">
    <RequiredProperties>
      <Property name="Input" function="Input"/>
    </RequiredProperties>
  </RhoSizeDomain>
  <Documentation>
    Rho sets this to tell whether Radius was given. Leave it alone.
  </Documentation>
</DoubleVectorProperty>
