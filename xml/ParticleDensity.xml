<ServerManagerConfiguration>
  <ProxyGroup name="filters">
    <SourceProxy name="ParticleDensity" class="vtkRhoParticleDensity" label="Particle Density">
      <Documentation short_help="A density volume or image from particles.">
        Spreads each particle's mass over the points of a regular grid and divides by the volume
        of a voxel, or by the area of a pixel when projecting. Mass is conserved wherever the
        grid covers the particles. Each species is estimated by itself, and their fields are summed.
        The output has the point array Density and the field data InputMass, GridMass,
        SkippedParticles, Estimator and Route. Where they were used, it also has MassArray, Species,
        Neighbors, Bandwidth, Periodic and PeriodicBox, SmoothingLengthArray with its SmoothingLengthFactor and
        Kernel, a custom frame's Direction, the Center, and units such as UnitOfDensity.
      </Documentation>
      <IntVectorProperty name="Estimator" command="SetEstimator"
          number_of_elements="1" default_values="0">
        <EnumerationDomain name="enum">
          <Entry value="0" text="TESS"/>
          <Entry value="1" text="SPH"/>
          <Entry value="2" text="ACIC"/>
          <Entry value="3" text="CIC"/>
          <Entry value="4" text="NGP"/>
          <Entry value="5" text="TSC"/>
          <Entry value="6" text="PCS"/>
          <Entry value="7" text="KDE"/>
        </EnumerationDomain>
        <Documentation>
          The window over which a particle's mass is spread. TESS: its Voronoi cell.
          SPH: a ball that reaches its neighbours. ACIC, adaptive cloud in cell: a box that holds
          its neighbours. NGP, CIC, TSC and
          PCS: B-splines 1 to 4 spacings wide, which do not adapt. KDE, the kernel density estimate:
          one Gaussian for all.
        </Documentation>
      </IntVectorProperty>
      <IntVectorProperty name="NeighborSelection" command="SetNeighborSelection"
          number_of_elements="1" default_values="0">
        <EnumerationDomain name="enum">
          <Entry value="0" text="Manual"/>
          <Entry value="1" text="Cross Validation"/>
        </EnumerationDomain>
        <Hints>
          <PropertyWidgetDecorator type="GenericDecorator" mode="visibility"
              property="Estimator" values="1 2"/>
        </Hints>
        <Documentation>
          For SPH and ACIC. Manual takes Neighbors. Cross Validation chooses the number that gives the
          least error on this grid, which costs about three more estimates. The field data then has
          the Score of each of the NeighborsTried.
        </Documentation>
      </IntVectorProperty>
      @Window@
      <DoubleVectorProperty name="BandwidthScale" command="SetBandwidthScale"
          number_of_elements="3" default_values="1 1 1">
        <Hints>
          <PropertyWidgetDecorator type="GenericDecorator" mode="visibility"
              property="Estimator" value="7"/>
        </Hints>
        <Documentation>
          KDE's sigma along x, y and z is the bandwidth times these. They suit axes that have
          different units. Scott's rule measures each axis in its scale.
        </Documentation>
      </DoubleVectorProperty>
      <IntVectorProperty name="Kernel" command="SetKernel"
          number_of_elements="1" default_values="-1">
        <EnumerationDomain name="enum">
          <Entry value="-1" text="Auto"/>
          <Entry value="0" text="Gaussian"/>
          <Entry value="1" text="Cubic Spline"/>
          <Entry value="2" text="Wendland C2"/>
        </EnumerationDomain>
        <Hints>
          <PropertyWidgetDecorator type="GenericDecorator" mode="visibility"
              property="Estimator" value="1"/>
        </Hints>
        <Documentation>
          The weight within SPH's ball. Auto takes the file's kernel where its smoothing lengths are
          used, and otherwise the Gaussian.
        </Documentation>
      </IntVectorProperty>
      <StringVectorProperty name="SmoothingLengthArray" command="SetInputArrayToProcess"
          number_of_elements="5" element_types="0 0 0 0 2"
          default_values_delimiter=";" default_values="1;0;0;0;None">
        <ArrayListDomain name="array_list" input_domain_name="scalars" none_string="None">
          <RequiredProperties>
            <Property name="Input" function="Input"/>
          </RequiredProperties>
        </ArrayListDomain>
        <Hints>
          <NoDefault/>
          <PropertyWidgetDecorator type="GenericDecorator" mode="visibility"
              property="Estimator" value="1"/>
        </Hints>
        <Documentation>
          The point array with each particle's smoothing length. With None, Rho uses the lengths
          that the file declares. If it declares none, a particle's radius of support is the distance
          to the farthest of its Neighbors.
        </Documentation>
      </StringVectorProperty>
      <DoubleVectorProperty name="SmoothingLengthFactor" command="SetSmoothingLengthFactor"
          number_of_elements="1" default_values="1">
        <DoubleRangeDomain name="range" min="0"/>
        <Hints>
          <PropertyWidgetDecorator type="GenericDecorator" mode="visibility"
              property="Estimator" value="1"/>
        </Hints>
        <Documentation>
          The radius of support is this factor times the smoothing length. It is 1 for Gadget's, and
          2 for the h of many other codes.
        </Documentation>
      </DoubleVectorProperty>
      <IntVectorProperty name="Weighting" command="SetWeighting"
          number_of_elements="1" default_values="0">
        <EnumerationDomain name="enum">
          <Entry value="0" text="Gaussian"/>
          <Entry value="1" text="Linear"/>
          <Entry value="2" text="Uniform"/>
        </EnumerationDomain>
        <Hints>
          <PropertyWidgetDecorator type="GenericDecorator" mode="visibility"
              property="Estimator" value="2"/>
        </Hints>
        <Documentation>
          The weight along each axis of ACIC's box.
        </Documentation>
      </IntVectorProperty>
      <IntVectorProperty name="OuterCells" command="SetOuterCells"
          number_of_elements="1" default_values="0">
        <EnumerationDomain name="enum">
          <Entry value="0" text="Clip To Hull"/>
          <Entry value="1" text="Clip To Box"/>
          <Entry value="2" text="Discard"/>
        </EnumerationDomain>
        <Hints>
          <PropertyWidgetDecorator type="GenericDecorator" mode="visibility"
              property="Estimator" value="0"/>
        </Hints>
        <Documentation>
          Where the outermost Voronoi cells end: at the particles' convex hull, or at the box.
          Discard drops the particles whose cells leave their bounding box. With a periodic axis
          the hull is the box.
        </Documentation>
      </IntVectorProperty>
      <IntVectorProperty name="Tessellator" command="SetTessellator"
          number_of_elements="1" default_values="0" panel_visibility="advanced">
        <EnumerationDomain name="enum">
          <Entry value="0" text="Clipping"/>
          <Entry value="1" text="Qhull"/>
        </EnumerationDomain>
        <Hints>
          <PropertyWidgetDecorator type="GenericDecorator" mode="visibility"
              property="Estimator" value="0"/>
        </Hints>
        <Documentation>
          How cells find their neighbours. Both give the same cells; Clipping is faster. Qhull
          takes them from a Delaunay tessellation of each block of particles.
        </Documentation>
      </IntVectorProperty>
      @Dimensions@
      @Bounds@
      <IntVectorProperty name="BoundsAre" command="SetBoundsAre"
          number_of_elements="1" default_values="0">
        <EnumerationDomain name="enum">
          <Entry value="0" text="Grid Points"/>
          <Entry value="1" text="Cell Edges"/>
        </EnumerationDomain>
        <Documentation>
          Whether the bounds are the first and last grid points, or the outer edges of the cells
          around them, as in a histogram.
        </Documentation>
      </IntVectorProperty>
      <IntVectorProperty name="Edges" command="SetEdges"
          number_of_elements="1" default_values="0">
        <EnumerationDomain name="enum">
          <Entry value="0" text="Keep Mass"/>
          <Entry value="1" text="Open"/>
        </EnumerationDomain>
        <Hints>
          <PropertyWidgetDecorator type="GenericDecorator" mode="visibility"
              property="Estimator" value="7" inverse="1"/>
        </Hints>
        <Documentation>
          Keep Mass scales up a window that reaches past both the grid and the particles, so that
          a grid around all particles has all the mass. With Open that part is lost, and every
          zoom, slab and slice is an exact part of one field.
        </Documentation>
      </IntVectorProperty>
      @Projection@
      @Precision@
      @Particles@
      @Periodic@
      @PeriodicCell@
      @Species@
      @InputSettings@
      <IntVectorProperty name="UseInputLengths" command="SetUseInputLengths"
          number_of_elements="1" default_values="1">
        <BooleanDomain name="bool"/>
        <Hints>
          <PropertyWidgetDecorator type="GenericDecorator" mode="visibility"
              property="UseInputSettings" value="1"/>
        </Hints>
        <Documentation>
          For SPH, use the file's smoothing lengths, their factor and their kernel unless others
          are set. Turn it off to take every radius from the neighbours, or to have a factor of 1.
        </Documentation>
      </IntVectorProperty>
      <IntVectorProperty name="FindMassArray" command="SetFindMassArray"
          number_of_elements="1" default_values="0" panel_visibility="never">
        <BooleanDomain name="bool"/>
        <Documentation>
          For scripts: if no mass is set or declared, take an array that is named like one, as the
          command line does.
        </Documentation>
      </IntVectorProperty>
      <StringVectorProperty name="ExplicitSettings" command="AddExplicitSetting"
          clean_command="ClearExplicitSettings" repeat_command="1"
          number_of_elements_per_command="1" element_types="2" panel_visibility="never">
        <Documentation>
          For scripts: the names of properties that override the file even if they are at their
          defaults.
        </Documentation>
      </StringVectorProperty>
      @StateVersion@
      <StringVectorProperty name="AveragedArrays" command="AddAveragedArray"
          clean_command="ClearAveragedArrays" repeat_command="1"
          number_of_elements_per_command="1" element_types="2">
        <ArrayListDomain name="array_list" input_domain_name="arrays">
          <RequiredProperties>
            <Property name="Input" function="Input"/>
          </RequiredProperties>
        </ArrayListDomain>
        <Hints>
          <NoDefault/>
        </Hints>
        <Documentation>
          Point arrays, scalar or vector, whose weighted mean goes on the grid under the same
          name, or for Density as InputDensity. It is over the species that have the array, and 0 where those have no mass.
        </Documentation>
      </StringVectorProperty>
      <StringVectorProperty name="AverageWeightArray" command="SetInputArrayToProcess"
          number_of_elements="5" element_types="0 0 0 0 2"
          default_values_delimiter=";" default_values="3;0;0;0;None">
        <ArrayListDomain name="array_list" input_domain_name="scalars" none_string="None">
          <RequiredProperties>
            <Property name="Input" function="Input"/>
          </RequiredProperties>
        </ArrayListDomain>
        <Hints>
          <NoDefault/>
        </Hints>
        <Documentation>
          Each particle's weight in the averages, such as its Volume or its luminosity. With None,
          the weight is the mass.
        </Documentation>
      </StringVectorProperty>
      <IntVectorProperty name="TurnVectors" command="SetTurnVectors"
          number_of_elements="1" default_values="0">
        <BooleanDomain name="bool"/>
        <Hints>
          <PropertyWidgetDecorator type="GenericDecorator" mode="visibility"
              property="Projection" value="4"/>
        </Hints>
        <Documentation>
          Give averaged vectors along the axes of a custom projection, so that the third component points
          at the viewer. A new panel starts with it on.
        </Documentation>
      </IntVectorProperty>
      <IntVectorProperty name="NanWhereEmpty" command="SetNanWhereEmpty"
          number_of_elements="1" default_values="0" panel_visibility="advanced">
        <BooleanDomain name="bool"/>
        <Documentation>
          Give averages and dispersions NaN instead of 0 where they have no weight. A new panel starts
          with it on.
        </Documentation>
      </IntVectorProperty>
      <IntVectorProperty name="AverageOverTime" command="SetAverageOverTime"
          number_of_elements="1" default_values="0">
        <BooleanDomain name="bool"/>
        <Documentation>
          Give the mean over all time steps of the input, on one grid. Each step has its own box.
        </Documentation>
      </IntVectorProperty>
      <IntVectorProperty name="ComputeDispersion" command="SetComputeDispersion"
          number_of_elements="1" default_values="0">
        <BooleanDomain name="bool"/>
        <Documentation>
          For each averaged array X, also give XDispersion: the weighted standard deviation about
          that mean, for each component.
        </Documentation>
      </IntVectorProperty>
      @Device@
      @MemoryLimit@
      @Threads@
      <PropertyGroup label="Estimator">
        <Property name="Estimator"/>
        <Property name="NeighborSelection"/>
        <Property name="Neighbors"/>
        <Property name="Kernel"/>
        <Property name="Bandwidth"/>
        <Property name="BandwidthScale"/>
        <Property name="SmoothingLengthArray"/>
        <Property name="SmoothingLengthFactor"/>
        <Property name="Weighting"/>
        <Property name="OuterCells"/>
        <Property name="Tessellator"/>
        <Property name="AverageOverTime"/>
      </PropertyGroup>
      <PropertyGroup label="Grid">
        <Property name="Dimensions"/>
        <Property name="Projection"/>
        <Property name="ProjectionNormal"/>
        <Property name="ProjectionUp"/>
        <Property name="ProjectionCenter"/>
        <Property name="DepthSampling"/>
        <Property name="Edges"/>
        <Property name="BoundsAre"/>
        <Property name="OutputPrecision"/>
        <Property name="UseInputBounds"/>
      </PropertyGroup>
      @BoundsBox@
      <PropertyGroup label="Particles">
        <Property name="MassArray"/>
        <Property name="ParticleMass"/>
        <Property name="Periodic"/>
        <Property name="PeriodicBox"/>
        <Property name="PeriodicCell"/>
        <Property name="Species"/>
        <Property name="SpeciesArray"/>
        <Property name="UseInputSettings"/>
        <Property name="UseInputMasses"/>
        <Property name="UseInputBox"/>
        <Property name="UseInputLengths"/>
        <Property name="AveragedArrays"/>
        <Property name="AverageWeightArray"/>
        <Property name="TurnVectors"/>
        <Property name="NanWhereEmpty"/>
        <Property name="ComputeDispersion"/>
      </PropertyGroup>
      <Hints>
        <ShowInMenu category="Rho" icon=":/Rho/ParticleDensity.svg"/>
      </Hints>
    </SourceProxy>
  </ProxyGroup>
</ServerManagerConfiguration>
