<ServerManagerConfiguration>
  <ProxyGroup name="filters">
    <SourceProxy name="CompareDensities" class="vtkRhoCompareDensities" label="Compare Densities">
      <Documentation short_help="How far a density is from a reference.">
        Compares two images on one grid, by their point arrays Density or else their active scalars.
        Ratio is the reference divided by the input, and NaN where the input is 0. Difference is the
        input minus the reference. The field data PSNR is in dB of the reference's peak, and
        RelativeL1 is the sum of the absolute differences, divided by the sum of the reference.
      </Documentation>
      <InputProperty name="Input" command="SetInputConnection">
        <ProxyGroupDomain name="groups">
          <Group name="sources"/>
          <Group name="filters"/>
        </ProxyGroupDomain>
        <DataTypeDomain name="input_type">
          <DataType value="vtkImageData"/>
          <DataType value="vtkRectilinearGrid"/>
        </DataTypeDomain>
        <Documentation>
          The estimate.
        </Documentation>
      </InputProperty>
      <InputProperty name="Reference" command="SetInputConnection" port_index="1">
        <ProxyGroupDomain name="groups">
          <Group name="sources"/>
          <Group name="filters"/>
        </ProxyGroupDomain>
        <DataTypeDomain name="input_type">
          <DataType value="vtkImageData"/>
          <DataType value="vtkRectilinearGrid"/>
        </DataTypeDomain>
        <Documentation>
          The truth.
        </Documentation>
      </InputProperty>
      @Threads@
      <Hints>
        <ShowInMenu category="Rho" icon=":/Rho/CompareDensities.svg"/>
      </Hints>
    </SourceProxy>
  </ProxyGroup>
</ServerManagerConfiguration>
