<IntVectorProperty name="UseInputSettings" command="SetUseInputSettings"
    number_of_elements="1" default_values="1">
  <BooleanDomain name="bool"/>
  <Documentation>
    Use the masses, the periodic box, the smoothing lengths and the species that Snapshot Reader
    declares, wherever the matching property is at its default. When it is off, none of them is used.
  </Documentation>
</IntVectorProperty>
<IntVectorProperty name="UseInputMasses" command="SetUseInputMasses"
    number_of_elements="1" default_values="1">
  <BooleanDomain name="bool"/>
  <Hints>
    <PropertyWidgetDecorator type="GenericDecorator" mode="visibility"
        property="UseInputSettings" value="1"/>
  </Hints>
  <Documentation>
    Use the file's masses unless others are set, and warn of an array named like a mass that is
    not used. Turn it off to count particles.
  </Documentation>
</IntVectorProperty>
<IntVectorProperty name="UseInputBox" command="SetUseInputBox"
    number_of_elements="1" default_values="1">
  <BooleanDomain name="bool"/>
  <Hints>
    <PropertyWidgetDecorator type="GenericDecorator" mode="visibility"
        property="UseInputSettings" value="1"/>
  </Hints>
  <Documentation>
    Use the file's periodic axes and box unless others are set. Turn it off to open the box, or
    to have a box from 0 to 1.
  </Documentation>
</IntVectorProperty>
