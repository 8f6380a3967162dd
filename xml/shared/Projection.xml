<IntVectorProperty name="Projection" command="SetProjection"
    number_of_elements="1" default_values="0" panel_widget="rho_projection">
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
<DoubleVectorProperty name="ProjectionUp" command="SetProjectionUp"
    number_of_elements="3" default_values="0 0 0">
  <Hints>
    <PropertyWidgetDecorator type="GenericDecorator" mode="visibility"
        property="Projection" value="4"/>
  </Hints>
  <Documentation>
    The direction that is up in a custom projection: its part across the normal is the second
    axis of the frame. With 0, 0, 0 the first axis is as near to x as it can be, or to y for a
    normal near x.
  </Documentation>
</DoubleVectorProperty>
<DoubleVectorProperty name="ProjectionCenter" command="SetProjectionCenter"
    number_of_elements="3" default_values="0 0 0" panel_widget="rho_center">
  <Documentation>
    The point from which given Bounds are measured, for a volume and for every projection.
  </Documentation>
</DoubleVectorProperty>
<IntVectorProperty name="DepthSampling" command="SetDepthSampling"
    number_of_elements="1" default_values="0" panel_visibility="advanced">
  <EnumerationDomain name="enum">
    <Entry value="0" text="Auto"/>
    <Entry value="1" text="Grid Points"/>
  </EnumerationDomain>
  <Documentation>
    Auto integrates between the depth's bounds wherever the 3D grid's samples would be coarser
    than two pixels or would cut through the particles. Grid Points always sums the 3D grid,
    which reaches half a spacing past each bound.
  </Documentation>
</IntVectorProperty>
