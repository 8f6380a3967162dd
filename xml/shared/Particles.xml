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
    The point array with the particles' masses. With None, each has Particle Mass.
  </Documentation>
</StringVectorProperty>
<DoubleVectorProperty name="ParticleMass" command="SetParticleMass"
    number_of_elements="1" default_values="1">
  <Documentation>
    The mass of every particle, where there is no mass array.
  </Documentation>
</DoubleVectorProperty>
<IntVectorProperty name="Periodic" command="SetPeriodic"
    number_of_elements="3" default_values="0 0 0" panel_widget="rho_axes">
  <IntRangeDomain name="range" min="0" max="1"/>
  <Documentation>
    1 for each axis along which the particles repeat, as in a cosmological box.
  </Documentation>
</IntVectorProperty>
<DoubleVectorProperty name="PeriodicBox" command="SetPeriodicBox"
    number_of_elements="6" default_values="0 1 0 1 0 1" panel_widget="rho_box">
  <Documentation>
    The box that repeats: xmin, xmax, ymin, ymax, zmin, zmax. Only the periodic axes are
    read. Particles outside are wrapped into it.
  </Documentation>
</DoubleVectorProperty>
