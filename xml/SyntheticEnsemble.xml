<ServerManagerConfiguration>
  <ProxyGroup name="sources">
    <SourceProxy name="SyntheticEnsemble" class="vtkRhoSyntheticEnsemble" label="Synthetic Ensemble">
      <Documentation short_help="Ensembles of surfaces to try estimates on.">
        Makes one block for each member. Spheres have the field data Radius, and their exact
        density is the second output. Tangles have the field data Group.
      </Documentation>
      <OutputPort name="Members" index="0"/>
      <OutputPort name="Exact Density" index="1"/>
      <IntVectorProperty name="Shape" command="SetShape"
          number_of_elements="1" default_values="0">
        <EnumerationDomain name="enum">
          <Entry value="0" text="Tangle"/>
          <Entry value="1" text="Spheres"/>
        </EnumerationDomain>
        <Documentation>
          Tangle: isosurfaces of the tangle function with noise, in ten groups, of which seven overlap. Spheres: around the origin, with random radii.
        </Documentation>
      </IntVectorProperty>
      <IntVectorProperty name="RadiusDistribution" command="SetRadiusDistribution"
          number_of_elements="1" default_values="0">
        <EnumerationDomain name="enum">
          <Entry value="0" text="Gaussian"/>
          <Entry value="1" text="Exponential"/>
          <Entry value="2" text="Bimodal"/>
        </EnumerationDomain>
        <Hints>
          <PropertyWidgetDecorator type="GenericDecorator" mode="visibility"
              property="Shape" value="1"/>
        </Hints>
        <Documentation>
          Gaussian: 1, with a deviation of 0.1. Exponential: 0.8 plus a mean of 0.12. Bimodal:
          0.8 or 1.2, with a deviation of 0.06.
        </Documentation>
      </IntVectorProperty>
      <IntVectorProperty name="NumberOfMembers" command="SetNumberOfMembers"
          number_of_elements="1" default_values="50">
        <IntRangeDomain name="range" min="1"/>
        <Documentation>
          How many surfaces to make, over all ranks.
        </Documentation>
      </IntVectorProperty>
      <IntVectorProperty name="Resolution" command="SetResolution"
          number_of_elements="1" default_values="32">
        <IntRangeDomain name="range" min="3"/>
        <Documentation>
          The points on each side of the tangle's field, or along each angle of a sphere.
        </Documentation>
      </IntVectorProperty>
      @Seed@
      @Dimensions@
      <DoubleVectorProperty name="Bounds" command="SetBounds"
          number_of_elements="6" default_values="-1.5 1.5 -1.5 1.5 -1.5 1.5" panel_widget="rho_box">
        <Hints>
          <PropertyWidgetDecorator type="GenericDecorator" mode="visibility"
              property="Shape" value="1"/>
        </Hints>
        <Documentation>
          The first and last grid point of the spheres' exact density on each axis.
        </Documentation>
      </DoubleVectorProperty>
      @Threads@
      <PropertyGroup label="Members">
        <Property name="Shape"/>
        <Property name="RadiusDistribution"/>
        <Property name="NumberOfMembers"/>
        <Property name="Resolution"/>
        <Property name="Seed"/>
      </PropertyGroup>
      <PropertyGroup label="Exact Density">
        <Property name="Dimensions"/>
        <Property name="Bounds"/>
      </PropertyGroup>
      <Hints>
        <ShowInMenu category="Rho" icon=":/Rho/SyntheticEnsemble.svg"/>
        <View type="None" port="1"/>
      </Hints>
    </SourceProxy>
  </ProxyGroup>
</ServerManagerConfiguration>
