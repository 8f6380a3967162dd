<IntVectorProperty name="UseInputLengths" command="SetUseInputLengths"
    number_of_elements="1" default_values="1" panel_visibility="never">
  <BooleanDomain name="bool"/>
  <Documentation>
    It has no effect, since this filter takes no smoothing lengths. It lets a script give all
    filters the same switches.
  </Documentation>
</IntVectorProperty>
