<ServerManagerConfiguration>
  <ProxyGroup name="filters">
    <SourceProxy name="PoissonDiskThin" class="vtkRhoPoissonDiskThin" label="Poisson Disk Thin">
      <Documentation short_help="Keeps evenly spaced points of a cloud.">
        Goes through the input's points in a random order, and keeps each that has no kept point within
        the radius. So every point is within the radius of a kept one. They keep their point arrays,
        and PointId has their places in the input.
      </Documentation>
      @SampleOutputs@
      <InputProperty name="Input" command="SetInputConnection">
        <ProxyGroupDomain name="groups">
          <Group name="sources"/>
          <Group name="filters"/>
        </ProxyGroupDomain>
        <DataTypeDomain name="input_type">
          <DataType value="vtkDataSet"/>
        </DataTypeDomain>
        <InputArrayDomain name="scalars" attribute_type="point" number_of_components="1" optional="1"/>
        <Documentation>
          Any points. Those that are not finite are left out.
        </Documentation>
      </InputProperty>
      @Sampling@
      @InputRadius@
      <StringVectorProperty name="RadiusArray" command="SetInputArrayToProcess"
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
          A point array of radii, which take the place of Radius. If you size by Count, all radii
          are scaled by one factor.
        </Documentation>
      </StringVectorProperty>
      @ConflictRule@
      @Seed@
      @Threads@
      <PropertyGroup label="Spacing">
        <Property name="SizeBy"/>
        <Property name="Radius"/>
        <Property name="NumberOfPoints"/>
        <Property name="ExactCount"/>
        <Property name="RadiusArray"/>
        <Property name="ConflictRule"/>
        <Property name="Seed"/>
      </PropertyGroup>
      <Hints>
        <ShowInMenu category="Rho" icon=":/Rho/PoissonDiskThin.svg"/>
        <View type="None" port="1"/>
      </Hints>
    </SourceProxy>
  </ProxyGroup>
</ServerManagerConfiguration>
