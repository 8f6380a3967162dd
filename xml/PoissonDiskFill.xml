<ServerManagerConfiguration>
  <ProxyGroup name="filters">
    <SourceProxy name="PoissonDiskFill" class="vtkRhoPoissonDiskFill" label="Poisson Disk Fill">
      <Documentation short_help="Evenly random points inside a surface or an outline.">
        Fills a region with points as if uniform darts had been thrown for ever, each kept if it
        has no earlier point within the radius. No gap is left that could hold another.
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
        <Documentation>
          A closed surface, whose volume is filled; or a flat mesh or closed flat lines in any
          plane, whose area is. Several parts, holes and shells within shells are allowed.
          Solids that share a face are one region, and a boundary given twice counts once.
        </Documentation>
      </InputProperty>
      @PresetPoints@
      <InputProperty name="Sizing" command="SetInputConnection" port_index="2" null_on_empty="1">
        <ProxyGroupDomain name="groups">
          <Group name="sources"/>
          <Group name="filters"/>
        </ProxyGroupDomain>
        <DataTypeDomain name="input_type">
          <DataType value="vtkDataSet"/>
        </DataTypeDomain>
        <InputArrayDomain name="scalars" attribute_type="point" number_of_components="1" optional="1"/>
        <Hints>
          <Optional/>
        </Hints>
        <Documentation>
          Any data set with a point array of radii, which may be Input itself. They are interpolated
          and take the place of Radius. If you size by Count, all radii are scaled by one factor. In
          the GUI, give it with Change Input.
        </Documentation>
      </InputProperty>
      @Sampling@
      @InputRadius@
      <StringVectorProperty name="RadiusArray" command="SetInputArrayToProcess"
          number_of_elements="5" element_types="0 0 0 0 2"
          default_values_delimiter=";" default_values="0;2;0;0;None">
        <!-- With a none_string but no Sizing, ParaView's widget reports errors. -->
        <ArrayListDomain name="array_list" input_domain_name="scalars">
          <RequiredProperties>
            <Property name="Sizing" function="Input"/>
          </RequiredProperties>
        </ArrayListDomain>
        <Hints>
          <NoDefault/>
        </Hints>
        <Documentation>
          The point array of Sizing that has the radii. With None, Rho takes its active scalars or
          its only array. If there is no Sizing, this names a point array of Input.
        </Documentation>
      </StringVectorProperty>
      @ConflictRule@
      <IntVectorProperty name="SampleBoundary" command="SetSampleBoundary"
          number_of_elements="1" default_values="0">
        <BooleanDomain name="bool"/>
        <Documentation>
          Cover the boundary with points before the inside, as a mesh needs. The point array
          FeatureDimension is 0 at corners, 1 on edges, 2 on faces and 3 in the volume.
        </Documentation>
      </IntVectorProperty>
      @FeatureAngle@
      @Seed@
      @Device@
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
      <PropertyGroup label="Boundary">
        <Property name="SampleBoundary"/>
        <Property name="FeatureAngle"/>
      </PropertyGroup>
      <Hints>
        <ShowInMenu category="Rho" icon=":/Rho/PoissonDiskFill.svg"/>
        <View type="None" port="1"/>
      </Hints>
    </SourceProxy>
  </ProxyGroup>
</ServerManagerConfiguration>
