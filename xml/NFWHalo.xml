<ServerManagerConfiguration>
  <ProxyGroup name="sources">
    <SourceProxy name="NFWHalo" class="vtkRhoNFWHalo" label="NFW Halo">
      <Documentation short_help="The particles of a model halo, and its exact density.">
        Draws particles from haloes with the profile of Navarro, Frenk and White, 1 / (r (r +
        1)^2). Their Mass sums to 1. The second output is the exact mean density over each voxel
        or pixel, to judge estimates by.
      </Documentation>
      <OutputPort name="Particles" index="0"/>
      <OutputPort name="Exact Density" index="1"/>
      <IntVectorProperty name="Model" command="SetModel"
          number_of_elements="1" default_values="0">
        <EnumerationDomain name="enum">
          <Entry value="0" text="CNFW"/>
          <Entry value="1" text="NFW"/>
          <Entry value="2" text="Custom"/>
        </EnumerationDomain>
        <Documentation>
          CNFW, the complex NFW: eleven ellipsoidal haloes with two main peaks on y = 0. NFW: one sphere of radius
          1.5. Custom: the table of components.
        </Documentation>
      </IntVectorProperty>
      <DoubleVectorProperty name="Components" command="AddComponent"
          number_of_elements="8" default_values="0 0 0 1 1.5 1.5 1.5 1"
          clean_command="ClearComponents" repeat_command="1"
          number_of_elements_per_command="8" argument_is_array="1">
        <Hints>
          <PropertyWidgetDecorator type="GenericDecorator" mode="visibility"
              property="Model" value="2"/>
          <ShowComponentLabels>
            <ComponentLabel component="0" label="X"/>
            <ComponentLabel component="1" label="Y"/>
            <ComponentLabel component="2" label="Z"/>
            <ComponentLabel component="3" label="Scale"/>
            <ComponentLabel component="4" label="A"/>
            <ComponentLabel component="5" label="B"/>
            <ComponentLabel component="6" label="C"/>
            <ComponentLabel component="7" label="Mass"/>
          </ShowComponentLabels>
        </Hints>
        <Documentation>
          A row of eight numbers for each halo: its centre, its scale radius, the semi-axes of the
          ellipsoid that cuts it off, and its mass relative to the others.
        </Documentation>
      </DoubleVectorProperty>
      <IdTypeVectorProperty name="NumberOfParticles" command="SetNumberOfParticles"
          number_of_elements="1" default_values="100000" panel_widget="rho_count">
        <Documentation>
          How many particles to draw, over all ranks.
        </Documentation>
      </IdTypeVectorProperty>
      @Seed@
      @Dimensions@
      <DoubleVectorProperty name="Bounds" command="SetBounds"
          number_of_elements="6" default_values="-1.5 1.5 -1.5 1.5 -1.5 1.5" panel_widget="rho_box">
        <Documentation>
          The first and last grid point of the exact density on each axis.
        </Documentation>
      </DoubleVectorProperty>
      @Projection@
      @Threads@
      <PropertyGroup label="Particles">
        <Property name="Model"/>
        <Property name="Components"/>
        <Property name="NumberOfParticles"/>
        <Property name="Seed"/>
      </PropertyGroup>
      <PropertyGroup label="Exact Density">
        <Property name="Dimensions"/>
        <Property name="Bounds"/>
        <Property name="Projection"/>
        <Property name="ProjectionNormal"/>
        <Property name="ProjectionUp"/>
        <Property name="ProjectionCenter"/>
        <Property name="DepthSampling"/>
      </PropertyGroup>
      <Hints>
        <ShowInMenu category="Rho" icon=":/Rho/NFWHalo.svg"/>
        <View type="None" port="1"/>
      </Hints>
    </SourceProxy>
  </ProxyGroup>
</ServerManagerConfiguration>
