<ServerManagerConfiguration>
  <ProxyGroup name="filters">
    <SourceProxy name="PoissonDiskSurface" class="vtkRhoPoissonDiskSurface" label="Poisson Disk Surface">
      <Documentation short_help="Evenly random points on a surface or on lines.">
        Covers faces or lines with points as if darts had been thrown evenly by area for ever, each kept if
        no earlier point's disk holds it. Distances are straight, through space. Each point has its
        CellId, its face's Normals, and the input's point arrays, interpolated. One of those whose
        name is taken gets Input before it, as in InputNormals.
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
          Any faces, open or closed, merged or not. Of a volume, its outer faces. Lines count
          where there are no faces, or with a FeatureAngle.
        </Documentation>
      </InputProperty>
      @PresetPoints@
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
          A point array of radii, which are interpolated and take the place of Radius. If you size
          by Count, all radii are scaled by one factor.
        </Documentation>
      </StringVectorProperty>
      @ConflictRule@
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
        <Property name="FeatureAngle"/>
        <Property name="Seed"/>
      </PropertyGroup>
      <Hints>
        <ShowInMenu category="Rho" icon=":/Rho/PoissonDiskSurface.svg"/>
        <View type="None" port="1"/>
      </Hints>
    </SourceProxy>
  </ProxyGroup>
</ServerManagerConfiguration>
