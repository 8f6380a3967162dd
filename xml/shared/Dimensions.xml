<IntVectorProperty name="Dimensions" command="SetDimensions"
    number_of_elements="3" default_values="128 128 128">
  <IntRangeDomain name="range" min="1"/>
  <Documentation>
    Grid points along each axis. Along a projection they are the depth samples, which cost
    no memory.
  </Documentation>
</IntVectorProperty>
