<IntVectorProperty name="Projection" command="SetProjection"
    number_of_elements="1" default_values="0">
  <EnumerationDomain name="enum">
    <Entry value="0" text="None"/>
    <Entry value="1" text="X"/>
    <Entry value="2" text="Y"/>
    <Entry value="3" text="Z"/>
    <Entry value="4" text="Custom"/>
  </EnumerationDomain>
  <Documentation>
    Sum the density along a direction, which gives an image of mass per area. The 3D grid is
    never stored. A dimension of 1 also projects along its axis.
  </Documentation>
</IntVectorProperty>
<DoubleVectorProperty name="ProjectionNormal" command="SetProjectionNormal"
    number_of_elements="3" default_values="0 0 1">
  <Hints>
    <PropertyWidgetDecorator type="GenericDecorator" mode="visibility"
        property="Projection" value="4"/>
  </Hints>
  <Documentation>
    The direction of a custom projection. It is the third axis of the image's frame.
  </Documentation>
</DoubleVectorProperty>
