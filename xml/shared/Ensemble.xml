<InputProperty name="Input" command="AddInputConnection"
    clean_command="RemoveAllInputs" multiple_input="1">
  <ProxyGroupDomain name="groups">
    <Group name="sources"/>
    <Group name="filters"/>
  </ProxyGroupDomain>
  <DataTypeDomain name="input_type">
    <DataType value="vtkDataSet"/>
  </DataTypeDomain>
  <InputArrayDomain name="cells" attribute_type="cell" number_of_components="1" optional="1"/>
  <Documentation>
    One or more inputs of polygons and strips, or else of lines, in poly data or unstructured
    grids. Lines in a plane across an axis give an image. Ghost cells are left out.
  </Documentation>
</InputProperty>
<IntVectorProperty name="MembersFrom" command="SetMembersFrom"
    number_of_elements="1" default_values="0">
  <EnumerationDomain name="enum">
    <Entry value="0" text="Blocks"/>
    <Entry value="1" text="Time Steps"/>
    <Entry value="2" text="Array"/>
  </EnumerationDomain>
  <Documentation>
    Blocks: each block and each input is a member, but the partitions of one are not. Time
    Steps: each time step, such as each file of a series. Array: each value of a cell
    array, in rising order.
  </Documentation>
</IntVectorProperty>
<StringVectorProperty name="MemberArray" command="SetInputArrayToProcess"
    number_of_elements="5" element_types="0 0 0 0 2"
    default_values_delimiter=";" default_values="0;0;0;1;None">
  <ArrayListDomain name="array_list" input_domain_name="cells" none_string="None">
    <RequiredProperties>
      <Property name="Input" function="Input"/>
    </RequiredProperties>
  </ArrayListDomain>
  <Hints>
    <NoDefault/>
    <PropertyWidgetDecorator type="GenericDecorator" mode="visibility"
        property="MembersFrom" value="2"/>
  </Hints>
  <Documentation>
    The cell array that tells which member a cell belongs to.
  </Documentation>
</StringVectorProperty>
<IntVectorProperty name="MemberWeights" command="SetMemberWeights"
    number_of_elements="1" default_values="0">
  <EnumerationDomain name="enum">
    <Entry value="0" text="Area"/>
    <Entry value="1" text="Equal"/>
  </EnumerationDomain>
  <Documentation>
    Area: every piece of surface, or of a curve, counts the same. Equal: every member that is not empty
    does.
  </Documentation>
</IntVectorProperty>
<IntVectorProperty name="BandwidthSelection" command="SetBandwidthSelection"
    number_of_elements="1" default_values="0">
  <EnumerationDomain name="enum">
    <Entry value="0" text="LSCV"/>
    <Entry value="1" text="Manual"/>
    <Entry value="2" text="Matrix"/>
    <Entry value="3" text="LSCV Per Axis"/>
  </EnumerationDomain>
  <Documentation>
    LSCV chooses the bandwidth by least-squares cross-validation, but no less than half a
    grid spacing. LSCV Per Axis chooses one for each axis, as axes with different units
    need. Manual takes Bandwidth, and Matrix takes Bandwidth Matrix.
  </Documentation>
</IntVectorProperty>
<DoubleVectorProperty name="Bandwidth" command="SetBandwidth"
    number_of_elements="1" default_values="1">
  <Hints>
    <PropertyWidgetDecorator type="GenericDecorator" mode="visibility"
        property="BandwidthSelection" value="1"/>
  </Hints>
  <Documentation>
    The Gaussian kernel's sigma, in the input's units.
  </Documentation>
</DoubleVectorProperty>
<DoubleVectorProperty name="BandwidthMatrix" command="SetBandwidthMatrix"
    number_of_elements="9" default_values="1 0 0 0 1 0 0 0 1" argument_is_array="1">
  <Hints>
    <PropertyWidgetDecorator type="GenericDecorator" mode="visibility"
        property="BandwidthSelection" value="2"/>
  </Hints>
  <Documentation>
    The kernel's covariance, by rows: symmetric and positive definite. It suits axes with
    different units.
  </Documentation>
</DoubleVectorProperty>
<DoubleVectorProperty name="Tolerance" command="SetTolerance"
    number_of_elements="1" default_values="0.001" panel_visibility="advanced">
  <Documentation>
    The largest error, over the field's peak. At 0 triangles are integrated in closed
    form, which is good to 1e-6 and far slower.
  </Documentation>
</DoubleVectorProperty>
