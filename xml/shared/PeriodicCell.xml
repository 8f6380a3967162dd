<DoubleVectorProperty name="PeriodicCell" command="SetPeriodicCell" number_of_elements="9"
    argument_is_array="1" default_values="0 0 0 0 0 0 0 0 0" panel_visibility="advanced">
  <Documentation>
    A triclinic cell: its three edges, from the lower corner of PeriodicBox. Periodic says along
    which of them the input repeats. Zeros mean the box, or the file's own cell.
  </Documentation>
</DoubleVectorProperty>
