<IntVectorProperty name="StateVersion" number_of_elements="1" default_values="0"
    panel_visibility="never">
  <RhoStateVersionDomain name="version"/>
  <Documentation>
    Rho sets this to tell the saved states of earlier releases apart. Leave it alone.
  </Documentation>
</IntVectorProperty>
