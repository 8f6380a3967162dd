<IntVectorProperty name="UseInputSettings" command="SetUseInputSettings"
    number_of_elements="1" default_values="1" panel_visibility="advanced">
  <BooleanDomain name="bool"/>
  <Documentation>
    Warn when the input has an array named like a mass, and no mass is chosen.
  </Documentation>
</IntVectorProperty>
