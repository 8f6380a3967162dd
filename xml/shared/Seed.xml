<IntVectorProperty name="Seed" command="SetSeed"
    number_of_elements="1" default_values="0">
  <Documentation>
    The same seed gives the same result, on any number of threads and ranks.
  </Documentation>
</IntVectorProperty>
