<InputProperty name="Input" command="SetInputConnection">
  <ProxyGroupDomain name="groups">
    <Group name="sources"/>
    <Group name="filters"/>
  </ProxyGroupDomain>
  <DataTypeDomain name="input_type">
    <DataType value="vtkDataSet"/>
  </DataTypeDomain>
  <InputArrayDomain name="scalars" attribute_type="point" number_of_components="1" optional="1"/>
  <InputArrayDomain name="arrays" attribute_type="point" optional="1"/>
  <Documentation>
    The points of any data set or composite data set. Ghost and hidden points are left out,
    and a point that pieces of a mesh share counts once.
  </Documentation>
</InputProperty>
<StringVectorProperty name="MassArray" command="SetInputArrayToProcess"
    number_of_elements="5" element_types="0 0 0 0 2"
    default_values_delimiter=";" default_values="0;0;0;0;None">
  <ArrayListDomain name="array_list" input_domain_name="scalars" none_string="None">
    <RequiredProperties>
      <Property name="Input" function="Input"/>
    </RequiredProperties>
  </ArrayListDomain>
  <Hints>
    <NoDefault/>
  </Hints>
  <Documentation>
    The point array with the particles' masses. With None, Rho uses the masses that the file
    declares. If it declares none, each particle has Particle Mass.
  </Documentation>
</StringVectorProperty>
<DoubleVectorProperty name="ParticleMass" command="SetParticleMass"
    number_of_elements="1" default_values="1">
  <Documentation>
    The mass of every particle, where there is no mass array.
  </Documentation>
</DoubleVectorProperty>
