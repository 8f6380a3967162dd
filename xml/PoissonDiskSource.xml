<ServerManagerConfiguration>
  <ProxyGroup name="sources">
    <SourceProxy name="PoissonDiskSource" class="vtkRhoPoissonDiskSource" label="Poisson Disk Source">
      <Documentation short_help="Evenly random points in a box of 2 to 6 dimensions.">
        Fills a box with points as if uniform darts had been thrown for ever, each kept if it has
        no earlier point within the radius. No gap is left that could hold another. Above three
        dimensions the point array Coordinates holds them all, and PresetPoints need it too. The field
        data has the Radius.
      </Documentation>
      @SampleOutputs@
      @PresetPoints@
      @Sampling@
      <DoubleVectorProperty name="Radius" command="SetRadius"
          number_of_elements="1" default_values="0.05">
        <Hints>
          <PropertyWidgetDecorator type="GenericDecorator" mode="visibility"
              property="SizeBy" value="0"/>
        </Hints>
        <Documentation>
          The least distance between two points. No place is farther than this from a point.
        </Documentation>
      </DoubleVectorProperty>
      @Seed@
      <IntVectorProperty name="Dimension" command="SetDimension"
          number_of_elements="1" default_values="2">
        <IntRangeDomain name="range" min="2" max="6"/>
        <Documentation>
          The number of axes, from 2 to 6. Each further one costs about ten times as much for a point.
        </Documentation>
      </IntVectorProperty>
      <DoubleVectorProperty name="Bounds" command="SetBounds"
          number_of_elements="6" default_values="0 1 0 1 0 1" panel_widget="rho_box">
        <Documentation>
          The box on axes 1 to 3: xmin, xmax, ymin, ymax, zmin, zmax. In two dimensions the
          points lie at zmin.
        </Documentation>
      </DoubleVectorProperty>
      <DoubleVectorProperty name="ExtraBounds" command="SetExtraBounds"
          number_of_elements="6" default_values="0 1 0 1 0 1" panel_widget="rho_box">
        <Hints>
          <PropertyWidgetDecorator type="GenericDecorator" mode="visibility"
              property="Dimension" values="4 5 6"/>
        </Hints>
        <Documentation>
          The box on axes 4 to 6.
        </Documentation>
      </DoubleVectorProperty>
      <IntVectorProperty name="Periodic" command="SetPeriodic"
          number_of_elements="1" default_values="0">
        <BooleanDomain name="bool"/>
        <Documentation>
          Measure distances across the faces of the box too, so that copies of the sample tile
          space.
        </Documentation>
      </IntVectorProperty>
      <IntVectorProperty name="ScaleAxes" command="SetScaleAxes"
          number_of_elements="1" default_values="0">
        <BooleanDomain name="bool"/>
        <Documentation>
          Measure distances, and Radius, with each side of the box scaled to 1. Turn it on where the
          axes have different units.
        </Documentation>
      </IntVectorProperty>
      <DoubleVectorProperty name="Constraints" command="AddConstraintNumber"
          clean_command="ClearConstraints" repeat_command="1" number_of_elements="0"
          number_of_elements_per_command="1" panel_widget="rho_rows">
        <Documentation>
          Rows of a factor for each axis, a, and a limit, b, one after another. Only places with
          a . x at most b for every row are filled. They are in the units of Bounds.
        </Documentation>
      </DoubleVectorProperty>
      @Device@
      @Threads@
      <PropertyGroup label="Spacing">
        <Property name="SizeBy"/>
        <Property name="Radius"/>
        <Property name="NumberOfPoints"/>
        <Property name="ExactCount"/>
        <Property name="Seed"/>
      </PropertyGroup>
      <PropertyGroup label="Box">
        <Property name="Dimension"/>
        <Property name="Bounds"/>
        <Property name="ExtraBounds"/>
        <Property name="Periodic"/>
        <Property name="ScaleAxes"/>
        <Property name="Constraints"/>
      </PropertyGroup>
      <Hints>
        <ShowInMenu category="Rho" icon=":/Rho/PoissonDiskSource.svg"/>
        <View type="None" port="1"/>
      </Hints>
    </SourceProxy>
  </ProxyGroup>
</ServerManagerConfiguration>
