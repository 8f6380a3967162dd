<PropertyGroup label="Bounds" panel_widget="rho_bounds_box">
  <Property name="Bounds" function="Bounds"/>
  <Hints>
    <PropertyWidgetDecorator type="GenericDecorator" mode="visibility"
        property="UseInputBounds" value="0"/>
  </Hints>
</PropertyGroup>
