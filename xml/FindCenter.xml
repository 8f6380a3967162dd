<ServerManagerConfiguration>
  <ProxyGroup name="filters">
    <SourceProxy name="FindCenter" class="vtkRhoFindCenter" label="Find Center">
      <Documentation short_help="The centre of a galaxy or a halo, and its spin axis.">
        Finds the centre by shrinking spheres. The output is that one point, with the field data Center,
        Radius and, if it is asked for, SpinAxis. The buttons Centre, Face On and Edge On of Particle
        Density use it.
      </Documentation>
      <DoubleVectorProperty name="SearchCenter" command="SetSearchCenter"
          number_of_elements="3" default_values="0 0 0">
        <Documentation>
          The middle of the box in which to search.
        </Documentation>
      </DoubleVectorProperty>
      <DoubleVectorProperty name="SearchEdges" command="SetSearchEdges"
          number_of_elements="9" argument_is_array="1" default_values="0 0 0 0 0 0 0 0 0">
        <Documentation>
          The three edges of that box, as vectors at right angles to each other. Along an edge of
          length 0, the box is infinite.
        </Documentation>
      </DoubleVectorProperty>
      <DoubleVectorProperty name="Radius" command="SetRadius" number_of_elements="1" default_values="0">
        <DoubleRangeDomain name="range" min="0"/>
        <Documentation>
          The particles within this distance of the centre give the spin axis. 0 takes the radius at
          which the circular velocity peaks.
        </Documentation>
      </DoubleVectorProperty>
      <IntVectorProperty name="ComputeSpinAxis" command="SetComputeSpinAxis"
          number_of_elements="1" default_values="0">
        <BooleanDomain name="bool"/>
        <Documentation>
          Also find the direction of the angular momentum.
        </Documentation>
      </IntVectorProperty>
      @Particles@
      <StringVectorProperty name="VelocityArray" command="SetInputArrayToProcess"
          number_of_elements="5" element_types="0 0 0 0 2"
          default_values_delimiter=";" default_values="1;0;0;0;None">
        <ArrayListDomain name="array_list" input_domain_name="arrays" none_string="None">
          <RequiredProperties>
            <Property name="Input" function="Input"/>
          </RequiredProperties>
        </ArrayListDomain>
        <Hints>
          <NoDefault/>
          <PropertyWidgetDecorator type="GenericDecorator" mode="visibility"
              property="ComputeSpinAxis" value="1"/>
        </Hints>
        <Documentation>
          The point array with the velocities. With None it is Velocity.
        </Documentation>
      </StringVectorProperty>
      @Periodic@
      @PeriodicCell@
      @InputSettings@
      @Threads@
      <Hints>
        <ShowInMenu category="Rho" icon=":/Rho/FindCenter.svg"/>
      </Hints>
    </SourceProxy>
  </ProxyGroup>
</ServerManagerConfiguration>
