<ServerManagerConfiguration>
  <ProxyGroup name="filters">
    <SourceProxy name="Periodogram" class="vtkRhoPeriodogram" label="Periodogram">
      <Documentation short_help="The power of each Fourier mode of points, as an image.">
        Gives the point array Power over the wave vector k, which is 2 pi divided by the wavelength:
        an image for flat points, and otherwise a volume. Each point counts once, white noise has a
        power of 1, and k = 0 is set to 0. With several inputs, each mode's power is averaged over
        them.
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
          One or more sets of points.
        </Documentation>
      </InputProperty>
      <IntVectorProperty name="NumberOfWaves" command="SetNumberOfWaves"
          number_of_elements="1" default_values="0">
        <IntRangeDomain name="range" min="0"/>
        <Documentation>
          How far it reaches to each side, in waves across the box. With 0, it reaches three waves
          for each mean distance between the points, but at most 512 in a plane and 64 in space.
        </Documentation>
      </IntVectorProperty>
      @ModesBox@
      @Threads@
      <Hints>
        <ShowInMenu category="Rho" icon=":/Rho/Periodogram.svg"/>
      </Hints>
    </SourceProxy>
  </ProxyGroup>
</ServerManagerConfiguration>
