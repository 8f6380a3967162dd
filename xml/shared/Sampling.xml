<IntVectorProperty name="SizeBy" command="SetSizeBy"
    number_of_elements="1" default_values="0">
  <EnumerationDomain name="enum">
    <Entry value="0" text="Radius"/>
    <Entry value="1" text="Count"/>
  </EnumerationDomain>
  <Documentation>
    Whether you give the radius, or the approximate number of points.
  </Documentation>
</IntVectorProperty>
<IdTypeVectorProperty name="NumberOfPoints" command="SetNumberOfPoints"
    number_of_elements="1" default_values="1000" panel_widget="rho_count">
  <Hints>
    <PropertyWidgetDecorator type="GenericDecorator" mode="visibility"
        property="SizeBy" value="1"/>
  </Hints>
  <Documentation>
    About how many points to make. The radius that this gives is in the field data.
  </Documentation>
</IdTypeVectorProperty>
<IntVectorProperty name="ExactCount" command="SetExactCount"
    number_of_elements="1" default_values="0">
  <BooleanDomain name="bool"/>
  <Hints>
    <PropertyWidgetDecorator type="GenericDecorator" mode="visibility"
        property="SizeBy" value="1"/>
  </Hints>
  <Documentation>
    Gives exactly that many points. Rho makes a maximal sample with a few more and drops the last
    ones, so a few small gaps remain.
  </Documentation>
</IntVectorProperty>
