<ServerManagerConfiguration>
  <ProxyGroup name="filters">
    <SourceProxy name="PowerSpectrum" class="vtkRhoPowerSpectrum" label="Power Spectrum">
      <Documentation short_help="Radial power and anisotropy of an image or of points.">
        Averages the power of the Fourier modes over shells of the wave number k, which is 2 pi
        over the wavelength. An image's power is its transform squared over its volume; that of
        points is 1 for white noise. Anisotropy is the variance of the power in a shell over its
        mean squared, in dB. With several inputs, each mode's power is averaged over them first.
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
        <Documentation>
          Images on one grid, whose point array Density or active scalars are taken; or point
          sets.
        </Documentation>
      </InputProperty>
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
          Take the image over its mean, less 1, as cosmologists do. Shot noise is then the
          volume over the number of particles.
        </Documentation>
      </IntVectorProperty>
      <IntVectorProperty name="UseInputBounds" command="SetUseInputBounds"
          number_of_elements="1" default_values="1">
        <BooleanDomain name="bool"/>
        <Documentation>
          Take the points' own bounds for the box whose modes are measured.
        </Documentation>
      </IntVectorProperty>
      <DoubleVectorProperty name="Bounds" command="SetBounds"
          number_of_elements="6" default_values="0 1 0 1 0 1">
        <Hints>
          <PropertyWidgetDecorator type="GenericDecorator" mode="visibility"
              property="UseInputBounds" value="0"/>
        </Hints>
        <Documentation>
          The box whose modes are measured. For a periodic sample, give its period.
        </Documentation>
      </DoubleVectorProperty>
      <IntVectorProperty name="NumberOfShells" command="SetNumberOfShells"
          number_of_elements="1" default_values="0">
        <IntRangeDomain name="range" min="0"/>
        <Documentation>
          How far the points' spectrum reaches, in waves across the box. 0 takes three for each
          mean spacing, but at most 512 in a plane and 64 in space.
        </Documentation>
      </IntVectorProperty>
      @Threads@
      <PropertyGroup label="Images">
        <Property name="Boundary"/>
        <Property name="DensityContrast"/>
      </PropertyGroup>
      <PropertyGroup label="Points">
        <Property name="UseInputBounds"/>
        <Property name="Bounds"/>
        <Property name="NumberOfShells"/>
      </PropertyGroup>
      <Hints>
        <ShowInMenu category="Rho" icon=":/Rho/PowerSpectrum.svg"/>
        <View type="XYChartView"/>
      </Hints>
    </SourceProxy>
  </ProxyGroup>
</ServerManagerConfiguration>
