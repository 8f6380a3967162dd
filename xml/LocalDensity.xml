<ServerManagerConfiguration>
  <ProxyGroup name="filters">
    <SourceProxy name="LocalDensity" class="vtkRhoLocalDensity" label="Local Density">
      <Documentation short_help="The density at each particle.">
        Gives the input's points the array Density, to colour them by, and with SPH the radius of
        support as SmoothingLength. It is the density of each particle's own species. Arrays of
        these names in the input get the prefix Input. The field data are Estimator and, where
        they were used, Bandwidth, MassArray, Periodic, PeriodicBox and Species.
      </Documentation>
      <IntVectorProperty name="Estimator" command="SetEstimator"
          number_of_elements="1" default_values="1">
        <EnumerationDomain name="enum">
          <Entry value="1" text="SPH"/>
          <Entry value="7" text="KDE"/>
        </EnumerationDomain>
        <Documentation>
          SPH: the sum over a ball that reaches the particle's neighbours. KDE: the sum of one
          Gaussian for all. Both count the particle itself.
        </Documentation>
      </IntVectorProperty>
      @Window@
      <IntVectorProperty name="Kernel" command="SetKernel"
          number_of_elements="1" default_values="0">
        <EnumerationDomain name="enum">
          <Entry value="0" text="Gaussian"/>
          <Entry value="1" text="Cubic Spline"/>
          <Entry value="2" text="Wendland C2"/>
        </EnumerationDomain>
        <Hints>
          <PropertyWidgetDecorator type="GenericDecorator" mode="visibility"
              property="Estimator" value="1"/>
        </Hints>
        <Documentation>
          The weight within SPH's ball.
        </Documentation>
      </IntVectorProperty>
      @Particles@
      @Periodic@
      @PeriodicCell@
      @Species@
      @InputSettings@
      @UnusedLengths@
      @Threads@
      <PropertyGroup label="Estimator">
        <Property name="Estimator"/>
        <Property name="Neighbors"/>
        <Property name="Kernel"/>
        <Property name="Bandwidth"/>
      </PropertyGroup>
      @ParticlesGroup@
      <Hints>
        <ShowInMenu category="Rho" icon=":/Rho/LocalDensity.svg"/>
      </Hints>
    </SourceProxy>
  </ProxyGroup>
</ServerManagerConfiguration>
