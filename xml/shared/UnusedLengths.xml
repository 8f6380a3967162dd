<!-- This filter takes no smoothing lengths. A script may still give all filters the same switches. -->
<IntVectorProperty name="UseInputLengths" command="SetUseInputLengths"
    number_of_elements="1" default_values="1" panel_visibility="never">
  <BooleanDomain name="bool"/>
</IntVectorProperty>
