<ServerManagerConfiguration>
  <ProxyGroup name="filters">
    <SourceProxy name="PowerSpectrum" class="vtkRhoPowerSpectrum" label="Power Spectrum">
      <Documentation short_help="Radial power and anisotropy of an image or of points.">
        Averages the power of the Fourier modes over shells of the wave number k, which is 2 pi
        divided by the wavelength. An image's power is the square of its transform, divided by its
        volume. The power of points is 1 for white noise. Anisotropy is the variance of the power in
        a shell, divided by the square of its mean, in dB. With several inputs, each mode's power is
        averaged over them first. The table has the columns k, Power, Anisotropy and Modes.
      </Documentation>
      <InputProperty name="Input" command="AddInputConnection"
          clean_command="RemoveAllInputs" multiple_input="1">
        <ProxyGroupDomain name="groups">
          <Group name="sources"/>
          <Group name="filters"/>
        </ProxyGroupDomain>
        <DataTypeDomain name="input_type">
          <DataType value="vtkDataSet"/>
        </DataTypeDomain>
        <InputArrayDomain name="scalars" attribute_type="point" number_of_components="1" optional="1"/>
        <Documentation>
          Images or evenly spaced rectilinear grids, all on one grid, alone or as blocks; or point
          sets.
        </Documentation>
      </InputProperty>
      <StringVectorProperty name="Array" command="SetInputArrayToProcess"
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
          The image's point array. With None it is Density, or else the active scalars.
        </Documentation>
      </StringVectorProperty>
      <IntVectorProperty name="Boundary" command="SetBoundary"
          number_of_elements="1" default_values="0">
        <EnumerationDomain name="enum">
          <Entry value="0" text="Isolated"/>
          <Entry value="1" text="Periodic"/>
        </EnumerationDomain>
        <Documentation>
          Isolated pads the image with zeros to twice its size. Periodic takes it as one period.
        </Documentation>
      </IntVectorProperty>
      <IntVectorProperty name="DensityContrast" command="SetDensityContrast"
          number_of_elements="1" default_values="0">
        <BooleanDomain name="bool"/>
        <Documentation>
          Divide the image by its mean and subtract 1, as cosmologists do. Shot noise is then the
          volume divided by the number of particles.
        </Documentation>
      </IntVectorProperty>
      <IntVectorProperty name="Compensate" command="SetCompensate"
          number_of_elements="1" default_values="0">
        <BooleanDomain name="bool"/>
        <Documentation>
          Divide out the window of the B-spline that put the particles on the grid, which
          otherwise damps the power towards the Nyquist frequency.
        </Documentation>
      </IntVectorProperty>
      <IntVectorProperty name="Assignment" command="SetAssignment"
          number_of_elements="1" default_values="0">
        <EnumerationDomain name="enum">
          <Entry value="0" text="From Input"/>
          <Entry value="1" text="NGP"/>
          <Entry value="2" text="CIC"/>
          <Entry value="3" text="TSC"/>
          <Entry value="4" text="PCS"/>
        </EnumerationDomain>
        <Hints>
          <PropertyWidgetDecorator type="GenericDecorator" mode="visibility"
              property="Compensate" value="1"/>
        </Hints>
        <Documentation>
          The window to compensate. From Input reads the field data Estimator, which Particle
          Density writes.
        </Documentation>
      </IntVectorProperty>
      <StringVectorProperty name="MassArray" command="SetInputArrayToProcess"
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
          The point array with the points' weights. With None, Rho uses the masses that the file
          declares. If it declares none, all points weigh the same.
        </Documentation>
      </StringVectorProperty>
      <IntVectorProperty name="Normalization" command="SetNormalization"
          number_of_elements="1" default_values="0">
        <EnumerationDomain name="enum">
          <Entry value="0" text="White Noise"/>
          <Entry value="1" text="Volume"/>
        </EnumerationDomain>
        <Documentation>
          White Noise: the power of random points is 1. Volume: the cosmologist's P(k), in the
          unit of the box's volume, as for an image with Density Contrast.
        </Documentation>
      </IntVectorProperty>
      <IntVectorProperty name="SubtractShotNoise" command="SetSubtractShotNoise"
          number_of_elements="1" default_values="0">
        <BooleanDomain name="bool"/>
        <Documentation>
          Take away the power that as many random points would have.
        </Documentation>
      </IntVectorProperty>
      <DoubleVectorProperty name="Tolerance" command="SetTolerance"
          number_of_elements="1" default_values="1e-5">
        <Documentation>
          The relative error allowed in a shell's power, up to 0.1. A larger tolerance is faster.
          Where the power is far below that of white noise, as on a lattice, the error is relative
          to that noise.
        </Documentation>
      </DoubleVectorProperty>
      @InputSettings@
      @UnusedLengths@
      @ModesBox@
      <IntVectorProperty name="NumberOfShells" command="SetNumberOfShells"
          number_of_elements="1" default_values="0">
        <IntRangeDomain name="range" min="0"/>
        <Documentation>
          How far the points' spectrum reaches, in waves across the box. With 0, it reaches three
          waves for each mean distance between the points, but at most 512 in a plane and 64 in
          space.
        </Documentation>
      </IntVectorProperty>
      @MemoryLimit@
      @Threads@
      <PropertyGroup label="Images">
        <Property name="Array"/>
        <Property name="Boundary"/>
        <Property name="DensityContrast"/>
        <Property name="Compensate"/>
        <Property name="Assignment"/>
      </PropertyGroup>
      <PropertyGroup label="Points">
        <Property name="MassArray"/>
        <Property name="Normalization"/>
        <Property name="SubtractShotNoise"/>
        <Property name="UseInputSettings"/>
        <Property name="UseInputMasses"/>
        <Property name="UseInputBox"/>
        <Property name="UseInputBounds"/>
        <Property name="Bounds"/>
        <Property name="NumberOfShells"/>
        <Property name="Tolerance"/>
      </PropertyGroup>
      <Hints>
        <ShowInMenu category="Rho" icon=":/Rho/PowerSpectrum.svg"/>
        <View type="XYChartView"/>
      </Hints>
    </SourceProxy>
  </ProxyGroup>
</ServerManagerConfiguration>
