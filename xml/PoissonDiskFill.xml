<ServerManagerConfiguration>
  <ProxyGroup name="filters">
    <SourceProxy name="PoissonDiskFill" class="vtkRhoPoissonDiskFill" label="Poisson Disk Fill">
      <Documentation short_help="Evenly random points inside a surface or an outline.">
        Fills a region with points as if uniform darts had been thrown for ever, each kept if it
        has no earlier point within the radius. No gap is left that could hold another.
      </Documentation>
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
      @Sampling@
      <!-- The domain replaces a value that equals the default, so that is one nobody would give. -->
      <DoubleVectorProperty name="Radius" command="SetRadius"
          number_of_elements="1" default_values="0">
        <BoundsDomain name="bounds" mode="scaled_extent" scale_factor="0.025">
          <RequiredProperties>
            <Property name="Input" function="Input"/>
          </RequiredProperties>
        </BoundsDomain>
        <Hints>
          <PropertyWidgetDecorator type="GenericDecorator" mode="visibility"
              property="SizeBy" value="0"/>
        </Hints>
        <Documentation>
          The least distance between two points. No place is farther than this from a point. It
          starts as a fortieth of the input's size.
        </Documentation>
      </DoubleVectorProperty>
      @Seed@
      @Device@
      @Threads@
      <PropertyGroup label="Spacing">
        <Property name="SizeBy"/>
        <Property name="Radius"/>
        <Property name="NumberOfPoints"/>
        <Property name="Seed"/>
      </PropertyGroup>
      <Hints>
        <ShowInMenu category="Rho" icon=":/Rho/PoissonDiskFill.svg"/>
      </Hints>
    </SourceProxy>
  </ProxyGroup>
</ServerManagerConfiguration>
