<ServerManagerConfiguration>
  <ProxyGroup name="writers">
    <WriterProxy name="FieldWriter" class="vtkRhoFieldWriter" label="Field Writer" supports_parallel="1">
      <Documentation short_help="An image or a volume as FITS, OpenDX, a Gaussian cube or MRC.">
        Writes the point arrays of an image or a volume to a .fits file, with their units and
        coordinates, or its main array to a .dx, .cube or .mrc file. File, Save Data offers it, and SaveData() takes it by the suffix.
      </Documentation>
      <InputProperty name="Input" command="SetInputConnection">
        <ProxyGroupDomain name="groups">
          <Group name="sources"/>
          <Group name="filters"/>
        </ProxyGroupDomain>
        <DataTypeDomain name="input_type" composite_data_supported="0">
          <DataType value="vtkImageData"/>
        </DataTypeDomain>
        <Documentation>
          An image or a volume.
        </Documentation>
      </InputProperty>
      <StringVectorProperty name="FileName" command="SetFileName" number_of_elements="1"
          panel_visibility="never">
        <Documentation>
          The file to write.
        </Documentation>
      </StringVectorProperty>
      <Hints>
        <Property name="Input" show="0"/>
        <Property name="FileName" show="0"/>
        <WriterFactory extensions="fits fit dx cube mrc" file_description="Rho: FITS, OpenDX, cube and MRC"/>
      </Hints>
    </WriterProxy>
  </ProxyGroup>
</ServerManagerConfiguration>
