<InputProperty name="PresetPoints" command="SetInputConnection" port_index="1" null_on_empty="1">
  <ProxyGroupDomain name="groups">
    <Group name="sources"/>
    <Group name="filters"/>
  </ProxyGroupDomain>
  <DataTypeDomain name="input_type">
    <DataType value="vtkDataSet"/>
  </DataTypeDomain>
  <Hints>
    <Optional/>
  </Hints>
  <Documentation>
    Optional points that are placed before all others. All are kept where they are, however close,
    and the point array Preset marks them. In the GUI, give them with Change Input.
  </Documentation>
</InputProperty>
