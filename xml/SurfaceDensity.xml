<ServerManagerConfiguration>
  <ProxyGroup name="filters">
    <SourceProxy name="SurfaceDensity" class="vtkRhoSurfaceDensity" label="Surface Density">
      <Documentation short_help="One probability density from an ensemble of surfaces or curves.">
        Integrates a Gaussian kernel over every triangle or segment of every member. The field Density
        integrates to 1, and its field data are Bandwidth, BandwidthMatrix, NumberOfMembers,
        TotalArea (of curves, their length) and SkippedTriangles. Unless the bandwidth is given,
        Spread is the mean distance between the members, and BandwidthFrom is there if that has set
        the bandwidth. With Use Input Bounds the grid covers the surfaces and four sigmas
        around them. The second output is the Score of each Bandwidth that the search tried.
      </Documentation>
      <OutputPort name="Density" index="0"/>
      <OutputPort name="Bandwidth Search" index="1"/>
      @SurfacesInput@
      @Members@
      @Ensemble@
      @Periodic@
      <IntVectorProperty name="Method" command="SetMethod"
          number_of_elements="1" default_values="0">
        <EnumerationDomain name="enum">
          <Entry value="0" text="SDE"/>
          <Entry value="1" text="Intersection Count"/>
          <Entry value="2" text="Intersection KDE"/>
        </EnumerationDomain>
        <Documentation>
          SDE: the surface density estimate. Intersection Count: how many members meet each
          voxel. Intersection KDE: that count, smoothed with the kernel.
        </Documentation>
      </IntVectorProperty>
      @Dimensions@
      @Bounds@
      @Precision@
      @Device@
      @Threads@
      @EnsembleGroups@
      @BoundsBox@
      <Hints>
        <ShowInMenu category="Rho" icon=":/Rho/SurfaceDensity.svg"/>
        <View type="XYChartView" port="1"/>
      </Hints>
    </SourceProxy>
  </ProxyGroup>
</ServerManagerConfiguration>
