<IntVectorProperty name="ConflictRule" command="SetConflictRule"
    number_of_elements="1" default_values="0">
  <EnumerationDomain name="enum">
    <Entry value="0" text="Earlier"/>
    <Entry value="1" text="Smaller"/>
  </EnumerationDomain>
  <Documentation>
    Where the radius varies, a dart is rejected within an earlier point's radius, or only within the
    smaller of their two radii. Smaller leaves no holes where the radius jumps, as in a picture.
  </Documentation>
</IntVectorProperty>
