<IntVectorProperty name="Periodic" command="SetPeriodic"
    number_of_elements="3" default_values="0 0 0" panel_widget="rho_axes">
  <IntRangeDomain name="range" min="0" max="1"/>
  <Documentation>
    1 for each axis along which the input repeats, as a cosmological box or longitude does.
  </Documentation>
</IntVectorProperty>
<DoubleVectorProperty name="PeriodicBox" command="SetPeriodicBox"
    number_of_elements="6" default_values="0 1 0 1 0 1" panel_widget="rho_box">
  <Documentation>
    The box that repeats: xmin, xmax, ymin, ymax, zmin, zmax. Only the periodic axes are
    read. What lies outside is wrapped into it.
  </Documentation>
</DoubleVectorProperty>
