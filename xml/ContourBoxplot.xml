<ServerManagerConfiguration>
  <ProxyGroup name="filters">
    <SourceProxy name="ContourBoxplot" class="vtkRhoContourBoxplot" label="Contour Boxplot">
      <Documentation short_help="An ensemble's contours as a median, two bands and outliers.">
        Ranks the members' contours by their epsilon inclusion depth. The first output draws the
        boxplot. Its cell array Part is 0 for the envelope of all members but the outliers, 1 for the
        band of the deeper half, 2 for the median and 3 for an outlier, and Member names those last
        two. The second output marks the grid points in the Band and in the Envelope. The third is a
        table of each member's Depth, with IsMedian, IsInDeeperHalf and IsOutlier. Points at which any
        member is NaN are left out.
      </Documentation>
      <OutputPort name="Boxplot" index="0"/>
      <OutputPort name="Bands" index="1"/>
      <OutputPort name="Members" index="2"/>
      <InputProperty name="Input" command="AddInputConnection"
          clean_command="RemoveAllInputs" multiple_input="1">
        <ProxyGroupDomain name="groups">
          <Group name="sources"/>
          <Group name="filters"/>
        </ProxyGroupDomain>
        <DataTypeDomain name="input_type">
          <DataType value="vtkDataSet"/>
        </DataTypeDomain>
        <InputArrayDomain name="points" attribute_type="point" number_of_components="1" optional="1"/>
        <Documentation>
          One or more images or evenly spaced rectilinear grids, all with the same points.
        </Documentation>
      </InputProperty>
      <StringVectorProperty name="Array" command="SetInputArrayToProcess"
          number_of_elements="5" element_types="0 0 0 0 2"
          default_values_delimiter=";" default_values="1;0;0;0;None">
        <ArrayListDomain name="array_list" input_domain_name="points" none_string="None">
          <RequiredProperties>
            <Property name="Input" function="Input"/>
          </RequiredProperties>
        </ArrayListDomain>
        <Hints>
          <NoDefault/>
        </Hints>
        <Documentation>
          The point array that holds each member's field. You may leave it at None if there is only
          one array.
        </Documentation>
      </StringVectorProperty>
      <DoubleVectorProperty name="Isovalue" command="SetIsovalue"
          number_of_elements="1" default_values="0">
        <Documentation>
          The value that the members' fields are compared with. A value that equals it is not above it.
        </Documentation>
      </DoubleVectorProperty>
      <IntVectorProperty name="MembersFrom" command="SetMembersFrom"
          number_of_elements="1" default_values="0">
        <EnumerationDomain name="enum">
          <Entry value="0" text="Blocks"/>
          <Entry value="1" text="Time Steps"/>
        </EnumerationDomain>
        <Documentation>
          Blocks: each block and each input is a member. Time Steps: each time step, such as each file
          of a series.
        </Documentation>
      </IntVectorProperty>
      @Periodic@
      @Threads@
      <Hints>
        <ShowInMenu category="Rho" icon=":/Rho/ContourBoxplot.svg"/>
        <View type="None" port="1"/>
        <View type="None" port="2"/>
      </Hints>
    </SourceProxy>
  </ProxyGroup>
</ServerManagerConfiguration>
