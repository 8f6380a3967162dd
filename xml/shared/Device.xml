<IntVectorProperty name="Device" command="SetDevice"
    number_of_elements="1" default_values="0" panel_visibility="advanced">
  <EnumerationDomain name="enum">
    <Entry value="0" text="Auto"/>
    <Entry value="1" text="CPU"/>
    <Entry value="2" text="CUDA"/>
  </EnumerationDomain>
  <Documentation>
    Auto takes a CUDA device for a large job, if a trial has found it right and faster than the
    CPU. CUDA is an error without one. The field data DeviceUsed tells which it was.
  </Documentation>
</IntVectorProperty>
