<ServerManagerConfiguration>
  <ProxyGroup name="filters">
    <SourceProxy name="VoronoiCells" class="vtkRhoVoronoiCells" label="Voronoi Cells">
      <Documentation short_help="The Voronoi cells of particles.">
        Finds the region nearer to each particle than to any other of its species, and gives the
        arrays Volume, Density and NumberOfFaces beside the particles' own. The input's Volume and
        Density get the prefix Input. Particles at one position share one cell.
        Where they were used, the field data are MassArray, Periodic,
        PeriodicBox and Species.
      </Documentation>
      <OutputPort name="Cells" index="0"/>
      <OutputPort name="Neighbors" index="1"/>
      @Particles@
      @Periodic@
      @PeriodicCell@
      @Species@
      @InputSettings@
      @UnusedLengths@
      <IntVectorProperty name="OutputType" command="SetOutputType"
          number_of_elements="1" default_values="0">
        <EnumerationDomain name="enum">
          <Entry value="0" text="Cells"/>
          <Entry value="1" text="Particles"/>
        </EnumerationDomain>
        <Documentation>
          Cells: polyhedra with cell arrays. Particles: the input's points in their order, with
          point arrays, which needs far less memory.
        </Documentation>
      </IntVectorProperty>
      <IntVectorProperty name="OuterCells" command="SetOuterCells"
          number_of_elements="1" default_values="0">
        <EnumerationDomain name="enum">
          <Entry value="0" text="Clip To Hull"/>
          <Entry value="1" text="Clip To Box"/>
          <Entry value="2" text="Discard"/>
        </EnumerationDomain>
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
        <Documentation>
          How cells find their neighbours. Both give the same cells; Clipping is faster. Qhull
          takes them from a Delaunay tessellation of each block of particles.
        </Documentation>
      </IntVectorProperty>
      <StringVectorProperty name="RadiusArray" command="SetInputArrayToProcess"
          number_of_elements="5" element_types="0 0 0 0 2"
          default_values_delimiter=";" default_values="1;0;0;0;None">
        <ArrayListDomain name="array_list" input_domain_name="scalars" none_string="None">
          <RequiredProperties>
            <Property name="Input" function="Input"/>
          </RequiredProperties>
        </ArrayListDomain>
        <Hints>
          <NoDefault/>
        </Hints>
        <Documentation>
          The point array with the radii of spheres, for radical cells: a place belongs to the
          particle with the least squared distance less squared radius. A cell may then be empty,
          with a Volume and a Density of 0.
        </Documentation>
      </StringVectorProperty>
      <IntVectorProperty name="UseInputBounds" command="SetUseInputBounds"
          number_of_elements="1" default_values="1">
        <BooleanDomain name="bool"/>
        <Documentation>
          The box is the particles' own, instead of Bounds.
        </Documentation>
      </IntVectorProperty>
      <DoubleVectorProperty name="Bounds" command="SetBounds"
          number_of_elements="6" default_values="0 1 0 1 0 1" panel_widget="rho_box">
        <Hints>
          <PropertyWidgetDecorator type="GenericDecorator" mode="visibility"
              property="UseInputBounds" value="0"/>
        </Hints>
        <Documentation>
          The walls for Clip To Box: xmin, xmax, ymin, ymax, zmin, zmax. Periodic axes have none.
        </Documentation>
      </DoubleVectorProperty>
      <IntVectorProperty name="ComputeNeighbors" command="SetComputeNeighbors"
          number_of_elements="1" default_values="0">
        <BooleanDomain name="bool"/>
        <Documentation>
          Also give the arrays ParticleNumber, Coordination and VoronoiIndex, and in the second
          output a row for each face between two particles: First, Second and FaceArea.
        </Documentation>
      </IntVectorProperty>
      <DoubleVectorProperty name="MinimumFaceArea" command="SetMinimumFaceArea"
          number_of_elements="1" default_values="0">
        <DoubleRangeDomain name="range" min="0"/>
        <Hints>
          <PropertyWidgetDecorator type="GenericDecorator" mode="visibility"
              property="ComputeNeighbors" value="1"/>
        </Hints>
        <Documentation>
          A smaller face makes no neighbours, and an edge below its root does not count in the index.
        </Documentation>
      </DoubleVectorProperty>
      @Threads@
      <PropertyGroup label="Cells">
        <Property name="OutputType"/>
        <Property name="RadiusArray"/>
        <Property name="ComputeNeighbors"/>
        <Property name="MinimumFaceArea"/>
        <Property name="Tessellator"/>
        <Property name="OuterCells"/>
        <Property name="UseInputBounds"/>
      </PropertyGroup>
      @BoundsBox@
      @ParticlesGroup@
      <Hints>
        <ShowInMenu category="Rho" icon=":/Rho/VoronoiCells.svg"/>
        <View type="None" port="1"/>
      </Hints>
    </SourceProxy>
  </ProxyGroup>
</ServerManagerConfiguration>
