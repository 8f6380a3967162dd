<PropertyGroup label="Particles">
  <Property name="MassArray"/>
  <Property name="ParticleMass"/>
  <Property name="Periodic"/>
  <Property name="PeriodicBox"/>
  <Property name="PeriodicCell"/>
  <Property name="Species"/>
  <Property name="SpeciesArray"/>
  <Property name="UseInputSettings"/>
  <Property name="UseInputMasses"/>
  <Property name="UseInputBox"/>
</PropertyGroup>
