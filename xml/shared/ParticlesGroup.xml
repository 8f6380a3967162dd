<PropertyGroup label="Particles">
  <Property name="MassArray"/>
  <Property name="ParticleMass"/>
  <Property name="Periodic"/>
  <Property name="PeriodicBox"/>
  <Property name="UseInputSettings"/>
</PropertyGroup>
