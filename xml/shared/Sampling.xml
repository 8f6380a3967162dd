<IntVectorProperty name="SizeBy" command="SetSizeBy"
    number_of_elements="1" default_values="0">
  <EnumerationDomain name="enum">
    <Entry value="0" text="Radius"/>
    <Entry value="1" text="Count"/>
  </EnumerationDomain>
  <Documentation>
    Whether to give the least distance, or the number of points to come near.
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
    Makes exactly that many: the first to arrive in a maximal sample that has a few more. So a few
    small gaps are left.
  </Documentation>
</IntVectorProperty>
