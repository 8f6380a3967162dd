<ServerManagerConfiguration>
  <ProxyGroup name="filters">
    <SourceProxy name="EnsembleProbability" class="vtkRhoEnsembleProbability" label="Ensemble Probability">
      <Documentation short_help="The share of the members that pass near a place, or exceed a value.">
        Gives the array Probability, which is a share of the members from 0 to 1, and the field data
        NumberOfMembers. Proximity takes surfaces or curves, and the other measures take fields and
        keep their grid. Members that are NaN at a place are not counted there.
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
        <InputArrayDomain name="cells" attribute_type="cell" number_of_components="1" optional="1"/>
        <InputArrayDomain name="points" attribute_type="point" number_of_components="1" optional="1"/>
        <Documentation>
          One or more inputs. For Proximity they have polygons, strips or lines. Otherwise they are
          images or evenly spaced rectilinear grids, all with the same points.
        </Documentation>
      </InputProperty>
      <IntVectorProperty name="Measure" command="SetMeasure"
          number_of_elements="1" default_values="0">
        <EnumerationDomain name="enum">
          <Entry value="0" text="Proximity"/>
          <Entry value="1" text="Exceedance"/>
          <Entry value="2" text="Level Crossing"/>
          <Entry value="3" text="Fuzzy"/>
        </EnumerationDomain>
        <Documentation>
          Proximity: the member passes within Distance of the grid point, as in a cyclone's strike
          probability. Exceedance: its field is above Isovalue. Level Crossing: its field is above
          Isovalue at some corners of a cell, but not at all of them; this is a cell array. Fuzzy is
          not a share, but a/b - b/a, for a members above Isovalue and b others.
        </Documentation>
      </IntVectorProperty>
      <DoubleVectorProperty name="Distance" command="SetDistance"
          number_of_elements="1" default_values="1">
        <Hints>
          <PropertyWidgetDecorator type="GenericDecorator" mode="visibility"
              property="Measure" values="0"/>
        </Hints>
        <Documentation>
          How near a member must pass, in the units of the coordinates.
        </Documentation>
      </DoubleVectorProperty>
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
          <PropertyWidgetDecorator type="GenericDecorator" mode="visibility"
              property="Measure" values="1 2 3"/>
        </Hints>
        <Documentation>
          The point array that holds each member's field. You may leave it at None if there is only
          one array.
        </Documentation>
      </StringVectorProperty>
      <DoubleVectorProperty name="Isovalue" command="SetIsovalue"
          number_of_elements="1" default_values="0">
        <Hints>
          <PropertyWidgetDecorator type="GenericDecorator" mode="visibility"
              property="Measure" values="1 2 3"/>
        </Hints>
        <Documentation>
          The value that the members' fields are compared with. A value that equals it is not above it.
        </Documentation>
      </DoubleVectorProperty>
      @Members@
      @Periodic@
      @Dimensions@
      @Bounds@
      @Precision@
      @Threads@
      <PropertyGroup label="Members">
        <Property name="MembersFrom"/>
        <Property name="MemberArray"/>
        <Property name="Periodic"/>
        <Property name="PeriodicBox"/>
      </PropertyGroup>
      <PropertyGroup label="Grid">
        <Property name="Dimensions"/>
        <Property name="UseInputBounds"/>
        <Hints>
          <PropertyWidgetDecorator type="GenericDecorator" mode="visibility"
              property="Measure" values="0"/>
        </Hints>
      </PropertyGroup>
      @BoundsBox@
      <Hints>
        <ShowInMenu category="Rho" icon=":/Rho/EnsembleProbability.svg"/>
      </Hints>
    </SourceProxy>
  </ProxyGroup>
</ServerManagerConfiguration>
