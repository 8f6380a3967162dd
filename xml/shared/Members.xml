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
