<ServerManagerConfiguration>
  <ProxyGroup name="rho">
    <Proxy name="Picture" class="vtkRhoPicture" processes="client">
      <IntVectorProperty name="Draw" command="Draw" number_of_elements="2" default_values="0 0"/>
    </Proxy>
  </ProxyGroup>
  <ProxyGroup name="representations">
    <RepresentationProxy name="RhoLogVolumeRepresentation" class="vtkRhoLogVolumeRepresentation"
        processes="client|renderserver|dataserver" si_class="vtkSIProxy">
      <InputProperty name="Input" command="SetInputConnection"/>
      <IntVectorProperty name="Visibility" command="SetVisibility"
          number_of_elements="1" default_values="1"/>
      <IntVectorProperty name="ForceUseCache" command="SetForceUseCache" is_internal="1"
          number_of_elements="1" default_values="0"/>
      <DoubleVectorProperty name="ForcedCacheKey" command="SetForcedCacheKey" is_internal="1"
          number_of_elements="1" default_values="none"/>
      <StringVectorProperty name="ColorArrayName" command="SetColorArray"
          number_of_elements="5" element_types="0 0 0 0 2"/>
      <ProxyProperty name="LookupTable" command="SetColorsOfValues"/>
      <ProxyProperty name="ScalarOpacityFunction" command="SetOpacitiesOfValues"/>
      <DoubleVectorProperty name="Position" command="SetPosition"
          number_of_elements="3" default_values="0 0 0"/>
      <DoubleVectorProperty name="Scale" command="SetScale"
          number_of_elements="3" default_values="1 1 1"/>
      <DoubleVectorProperty name="Orientation" command="SetOrientation"
          number_of_elements="3" default_values="0 0 0"/>
      <DoubleVectorProperty name="Origin" command="SetOrigin"
          number_of_elements="3" default_values="0 0 0"/>
      <DoubleVectorProperty name="OpacityUnitDistance" command="SetScalarOpacityUnitDistance"
          number_of_elements="1" default_values="1">
        <Documentation>
          The length over which the colour map's opacity is reached. More makes the volume clearer.
        </Documentation>
      </DoubleVectorProperty>
    </RepresentationProxy>
    <Extension name="UniformGridRepresentation">
      <RepresentationType subproxy="RhoLogVolumeRepresentation" text="Log Volume"/>
      <SubProxy>
        <Proxy name="RhoLogVolumeRepresentation" proxygroup="representations"
            proxyname="RhoLogVolumeRepresentation"/>
        <ShareProperties subproxy="VolumeRepresentation">
          <Exception name="Input"/>
          <Exception name="Visibility"/>
        </ShareProperties>
        <ExposedProperties>
          <PropertyGroup label="Log Volume">
            <Property name="OpacityUnitDistance"/>
            <Hints>
              <PropertyWidgetDecorator type="GenericDecorator" mode="visibility"
                  property="Representation" value="Log Volume"/>
            </Hints>
          </PropertyGroup>
        </ExposedProperties>
      </SubProxy>
    </Extension>
  </ProxyGroup>
</ServerManagerConfiguration>
