<IntVectorProperty name="UseInputBounds" command="SetUseInputBounds"
    number_of_elements="1" default_values="1">
  <BooleanDomain name="bool"/>
  <Documentation>
    Take the points' declared periodic box, or else their bounds, for the box whose modes are
    measured.
  </Documentation>
</IntVectorProperty>
<DoubleVectorProperty name="Bounds" command="SetBounds"
    number_of_elements="6" default_values="0 1 0 1 0 1" panel_widget="rho_box">
  <Hints>
    <PropertyWidgetDecorator type="GenericDecorator" mode="visibility"
        property="UseInputBounds" value="0"/>
  </Hints>
  <Documentation>
    The box whose modes are measured. For a periodic sample, give its period.
  </Documentation>
</DoubleVectorProperty>
