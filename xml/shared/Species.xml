<IntVectorProperty name="Species" command="SetSpecies"
    number_of_elements="1" default_values="0">
  <EnumerationDomain name="enum">
    <Entry value="0" text="Auto"/>
    <Entry value="1" text="Separate"/>
    <Entry value="2" text="Together"/>
  </EnumerationDomain>
  <Documentation>
    Each species, such as gas or dark matter, gets its own neighbours and cells. Auto takes the
    species that the file declares. Separate also makes each block a species. Together takes all
    particles as one.
  </Documentation>
</IntVectorProperty>
<StringVectorProperty name="SpeciesArray" command="SetInputArrayToProcess"
    number_of_elements="5" element_types="0 0 0 0 2"
    default_values_delimiter=";" default_values="2;0;0;0;None">
  <ArrayListDomain name="array_list" input_domain_name="scalars" none_string="None">
    <RequiredProperties>
      <Property name="Input" function="Input"/>
    </RequiredProperties>
  </ArrayListDomain>
  <Hints>
    <NoDefault/>
    <PropertyWidgetDecorator type="GenericDecorator" mode="visibility"
        property="Species" values="0 1"/>
  </Hints>
  <Documentation>
    A point array of whole numbers. Each of its values is a species, in the place of the file's
    types and of the blocks.
  </Documentation>
</StringVectorProperty>
