<ServerManagerConfiguration>
  <ProxyGroup name="filters">
    <SourceProxy name="EnsembleMembers" class="vtkRhoEnsembleMembers" label="Ensemble Members">
      <Documentation short_help="A block for each member, from a grid's axis or from a table of tracks.">
        Makes a block for each member, as Contour and the other ensemble filters take them. Time steps
        stay time steps.
      </Documentation>
      <InputProperty name="Input" command="SetInputConnection">
        <ProxyGroupDomain name="groups">
          <Group name="sources"/>
          <Group name="filters"/>
        </ProxyGroupDomain>
        <DataTypeDomain name="input_type">
          <DataType value="vtkDataSet"/>
          <DataType value="vtkTable"/>
        </DataTypeDomain>
        <InputArrayDomain name="columns" attribute_type="any-except-field" number_of_components="1"
            optional="1"/>
        <Documentation>
          An image or a rectilinear grid with the members along one axis. Or a table, or points, with
          a row for each position of each member.
        </Documentation>
      </InputProperty>
      <IntVectorProperty name="From" command="SetFrom" number_of_elements="1" default_values="0">
        <EnumerationDomain name="enum">
          <Entry value="0" text="Grid Axis"/>
          <Entry value="1" text="Point Array"/>
        </EnumerationDomain>
        <Documentation>
          Grid Axis: each layer of points along Axis is a member, and is moved to 0 on that axis.
          Point Array: the rows with one value of Member Array make a track.
        </Documentation>
      </IntVectorProperty>
      <IntVectorProperty name="Axis" command="SetAxis" number_of_elements="1" default_values="2">
        <EnumerationDomain name="enum">
          <Entry value="0" text="X"/>
          <Entry value="1" text="Y"/>
          <Entry value="2" text="Z"/>
        </EnumerationDomain>
        <Hints>
          <PropertyWidgetDecorator type="GenericDecorator" mode="visibility"
              property="From" values="0"/>
        </Hints>
        <Documentation>
          The axis of the members. For a NetCDF variable over (time, member, lat, lon) it is Z.
        </Documentation>
      </IntVectorProperty>
      <StringVectorProperty name="MemberArray" command="SetInputArrayToProcess"
          number_of_elements="5" element_types="0 0 0 0 2"
          default_values_delimiter=";" default_values="0;0;0;0;None">
        <ArrayListDomain name="array_list" input_domain_name="columns" none_string="None">
          <RequiredProperties>
            <Property name="Input" function="Input"/>
          </RequiredProperties>
        </ArrayListDomain>
        <Hints>
          <NoDefault/>
          <PropertyWidgetDecorator type="GenericDecorator" mode="visibility"
              property="From" values="1"/>
        </Hints>
        <Documentation>
          The number or name of each row's member. With None, Rho looks for a column named member,
          ensemble_member, ensemble, realization, number or track.
        </Documentation>
      </StringVectorProperty>
      <StringVectorProperty name="OrderArray" command="SetInputArrayToProcess"
          number_of_elements="5" element_types="0 0 0 0 2"
          default_values_delimiter=";" default_values="1;0;0;0;None">
        <ArrayListDomain name="array_list" input_domain_name="columns" none_string="None">
          <RequiredProperties>
            <Property name="Input" function="Input"/>
          </RequiredProperties>
        </ArrayListDomain>
        <Hints>
          <NoDefault/>
          <PropertyWidgetDecorator type="GenericDecorator" mode="visibility"
              property="From" values="1"/>
        </Hints>
        <Documentation>
          A time by which each track's rows are sorted. With None, Rho looks for a column of numbers
          named step, lead_time, forecast_hour, tau or time. If there is none, it keeps the order of
          the rows.
        </Documentation>
      </StringVectorProperty>
      <StringVectorProperty name="XColumn" command="SetInputArrayToProcess"
          number_of_elements="5" element_types="0 0 0 0 2"
          default_values_delimiter=";" default_values="2;0;0;0;None">
        <ArrayListDomain name="array_list" input_domain_name="columns" none_string="None">
          <RequiredProperties>
            <Property name="Input" function="Input"/>
          </RequiredProperties>
        </ArrayListDomain>
        <Hints>
          <NoDefault/>
          <PropertyWidgetDecorator type="GenericDecorator" mode="visibility"
              property="From" values="1"/>
        </Hints>
        <Documentation>
          The column of x. With None, Rho takes the points' own x, or looks for a column named
          longitude, lon or x.
        </Documentation>
      </StringVectorProperty>
      <StringVectorProperty name="YColumn" command="SetInputArrayToProcess"
          number_of_elements="5" element_types="0 0 0 0 2"
          default_values_delimiter=";" default_values="3;0;0;0;None">
        <ArrayListDomain name="array_list" input_domain_name="columns" none_string="None">
          <RequiredProperties>
            <Property name="Input" function="Input"/>
          </RequiredProperties>
        </ArrayListDomain>
        <Hints>
          <NoDefault/>
          <PropertyWidgetDecorator type="GenericDecorator" mode="visibility"
              property="From" values="1"/>
        </Hints>
        <Documentation>
          The column of y. With None, Rho takes the points' own y, or looks for a column named
          latitude, lat or y.
        </Documentation>
      </StringVectorProperty>
      <StringVectorProperty name="ZColumn" command="SetInputArrayToProcess"
          number_of_elements="5" element_types="0 0 0 0 2"
          default_values_delimiter=";" default_values="4;0;0;0;None">
        <ArrayListDomain name="array_list" input_domain_name="columns" none_string="None">
          <RequiredProperties>
            <Property name="Input" function="Input"/>
          </RequiredProperties>
        </ArrayListDomain>
        <Hints>
          <NoDefault/>
          <PropertyWidgetDecorator type="GenericDecorator" mode="visibility"
              property="From" values="1"/>
        </Hints>
        <Documentation>
          The column of z. With None, Rho takes the points' own z, or looks for a column named z.
          Without one, the tracks lie in a plane.
        </Documentation>
      </StringVectorProperty>
      <IntVectorProperty name="UnwrapLongitude" command="SetUnwrapLongitude"
          number_of_elements="1" default_values="1">
        <BooleanDomain name="bool"/>
        <Hints>
          <PropertyWidgetDecorator type="GenericDecorator" mode="visibility"
              property="From" values="1"/>
        </Hints>
        <Documentation>
          If x and y can be longitude and latitude, and the tracks cross the date line or lie on
          both sides of it, they go on past it: from 179 to 181, not to -179.
        </Documentation>
      </IntVectorProperty>
      @Threads@
      <Hints>
        <ShowInMenu category="Rho" icon=":/Rho/EnsembleMembers.svg"/>
      </Hints>
    </SourceProxy>
  </ProxyGroup>
</ServerManagerConfiguration>
