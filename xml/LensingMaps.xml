<ServerManagerConfiguration>
  <ProxyGroup name="filters">
    <SourceProxy name="LensingMaps" class="vtkRhoLensingMaps" label="Lensing Maps">
      <Documentation short_help="A projected density as a gravitational lens.">
        Gives the Convergence, Potential, Deflection, Shear and Magnification of a thin lens, in the
        image's unit of length. Deflection and Shear have two components, along the image's axes. The
        field data EinsteinRadius is that of the largest tangential critical curve, or NaN. The second
        output has the critical curves and their caustics, with the cell arrays IsCaustic,
        IsTangential and EinsteinRadius.
      </Documentation>
      <OutputPort name="Maps" index="0"/>
      <OutputPort name="Critical Curves" index="1"/>
      <InputProperty name="Input" command="SetInputConnection">
        <ProxyGroupDomain name="groups">
          <Group name="sources"/>
          <Group name="filters"/>
        </ProxyGroupDomain>
        <DataTypeDomain name="input_type">
          <DataType value="vtkImageData"/>
          <DataType value="vtkRectilinearGrid"/>
        </DataTypeDomain>
        <InputArrayDomain name="points" attribute_type="point" number_of_components="1"/>
        <Documentation>
          An image of a column density, as Particle Density gives it with a Projection.
        </Documentation>
      </InputProperty>
      <StringVectorProperty name="Array" command="SetInputArrayToProcess"
          number_of_elements="5" element_types="0 0 0 0 2"
          default_values_delimiter=";" default_values="0;0;0;0;None">
        <ArrayListDomain name="array_list" input_domain_name="points" none_string="None">
          <RequiredProperties>
            <Property name="Input" function="Input"/>
          </RequiredProperties>
        </ArrayListDomain>
        <Hints>
          <NoDefault/>
        </Hints>
        <Documentation>
          The image's point array. With None it is Density, or else the active scalars.
        </Documentation>
      </StringVectorProperty>
      <IntVectorProperty name="UseRedshifts" command="SetUseRedshifts"
          number_of_elements="1" default_values="0">
        <BooleanDomain name="bool"/>
        <Documentation>
          Compute the critical density from two redshifts. The image must be in Msun / kpc^2.
        </Documentation>
      </IntVectorProperty>
      <DoubleVectorProperty name="LensRedshift" command="SetLensRedshift"
          number_of_elements="1" default_values="0.3">
        <Hints>
          <PropertyWidgetDecorator type="GenericDecorator" mode="visibility"
              property="UseRedshifts" value="1"/>
        </Hints>
        <Documentation>
          The redshift of the lens.
        </Documentation>
      </DoubleVectorProperty>
      <DoubleVectorProperty name="SourceRedshift" command="SetSourceRedshift"
          number_of_elements="1" default_values="2">
        <Hints>
          <PropertyWidgetDecorator type="GenericDecorator" mode="visibility"
              property="UseRedshifts" value="1"/>
        </Hints>
        <Documentation>
          The redshift of the source behind it.
        </Documentation>
      </DoubleVectorProperty>
      <DoubleVectorProperty name="HubbleParameter" command="SetHubbleParameter"
          number_of_elements="1" default_values="0.6766">
        <Hints>
          <PropertyWidgetDecorator type="GenericDecorator" mode="visibility"
              property="UseRedshifts" value="1"/>
        </Hints>
        <Documentation>
          h, in 100 km/s/Mpc. The default is that of Planck 2018.
        </Documentation>
      </DoubleVectorProperty>
      <DoubleVectorProperty name="OmegaMatter" command="SetOmegaMatter"
          number_of_elements="1" default_values="0.3111">
        <Hints>
          <PropertyWidgetDecorator type="GenericDecorator" mode="visibility"
              property="UseRedshifts" value="1"/>
        </Hints>
        <Documentation>
          Matter's share of the flat universe today.
        </Documentation>
      </DoubleVectorProperty>
      <DoubleVectorProperty name="CriticalDensity" command="SetCriticalDensity"
          number_of_elements="1" default_values="1">
        <Hints>
          <PropertyWidgetDecorator type="GenericDecorator" mode="visibility"
              property="UseRedshifts" value="0"/>
        </Hints>
        <Documentation>
          The column density at which the convergence is 1, in the image's unit.
        </Documentation>
      </DoubleVectorProperty>
      <IntVectorProperty name="Boundary" command="SetBoundary"
          number_of_elements="1" default_values="0">
        <EnumerationDomain name="enum">
          <Entry value="0" text="Isolated"/>
          <Entry value="1" text="Periodic"/>
        </EnumerationDomain>
        <Documentation>
          Isolated: there is no mass outside the image. Periodic: the image is one period, and its
          mean is taken out of the convergence.
        </Documentation>
      </IntVectorProperty>
      @Threads@
      <Hints>
        <ShowInMenu category="Rho" icon=":/Rho/LensingMaps.svg"/>
      </Hints>
    </SourceProxy>
  </ProxyGroup>
</ServerManagerConfiguration>
