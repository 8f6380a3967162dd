<IntVectorProperty name="UseInputSettings" command="SetUseInputSettings"
    number_of_elements="1" default_values="1">
  <BooleanDomain name="bool"/>
  <Documentation>
    Use the masses, the periodic box and the smoothing lengths that Snapshot Reader declares,
    wherever the matching property is at its default. Also warn when the input has an array
    named like a mass, and no mass is chosen.
  </Documentation>
</IntVectorProperty>
