<IntVectorProperty name="UseInputBounds" command="SetUseInputBounds"
    number_of_elements="1" default_values="1" panel_widget="rho_zoom">
  <BooleanDomain name="bool"/>
  <Documentation>
    Fit the grid to the input, instead of using Bounds.
  </Documentation>
</IntVectorProperty>
<DoubleVectorProperty name="Bounds" command="SetBounds"
    number_of_elements="6" default_values="0 1 0 1 0 1" panel_widget="rho_box">
  <Hints>
    <PropertyWidgetDecorator type="GenericDecorator" mode="visibility"
        property="UseInputBounds" value="0"/>
  </Hints>
  <Documentation>
    The first and last grid point on each axis: xmin, xmax, ymin, ymax, zmin, zmax. For
    particles they are measured from ProjectionCenter, along the axes of any custom projection,
    and a minimum that equals its maximum gives a slice.
  </Documentation>
</DoubleVectorProperty>
