<IntVectorProperty name="OutputPrecision" command="SetOutputPrecision"
    number_of_elements="1" default_values="0" panel_visibility="advanced">
  <EnumerationDomain name="enum">
    <Entry value="0" text="Double"/>
    <Entry value="1" text="Float"/>
  </EnumerationDomain>
  <Documentation>
    The type of the output arrays. Sums are made in double either way.
  </Documentation>
</IntVectorProperty>
