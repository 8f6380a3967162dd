<InputProperty name="Input" command="AddInputConnection"
    clean_command="RemoveAllInputs" multiple_input="1">
  <ProxyGroupDomain name="groups">
    <Group name="sources"/>
    <Group name="filters"/>
  </ProxyGroupDomain>
  <DataTypeDomain name="input_type">
    <DataType value="vtkDataSet"/>
  </DataTypeDomain>
  <InputArrayDomain name="cells" attribute_type="cell" number_of_components="1" optional="1"/>
  <Documentation>
    One or more inputs of polygons and strips, or else of lines, in poly data or unstructured
    grids. Lines in a plane across an axis give an image. Ghost cells are left out.
  </Documentation>
</InputProperty>
