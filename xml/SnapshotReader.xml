<ServerManagerConfiguration>
  <ProxyGroup name="sources">
    <SourceProxy name="SnapshotReader" class="vtkRhoSnapshotReader" label="Snapshot Reader">
      <Documentation short_help="Particles from simulations' files and from tables.">
        Reads Gadget, the HDF5 of Gadget, AREPO, SWIFT and GIZMO, Tipsy, HACC's GenericIO, LAMMPS
        dumps and data files, XTC, DCD, XYZ, GRO, PDB, NumPy's .npy and tables, and tells them apart
        by their content. The output has a block for each type of particle, with the arrays Mass,
        Velocity, Id and SmoothingLength where the file has them, and the rest under the file's
        names. Its field data declare the masses, the box and the smoothing lengths to Rho's
        filters. Where the file tells, they also have Redshift, ScaleFactor, HubbleParameter,
        OmegaMatter, OmegaLambda, UnitOfPoints, UnitOfMass and so on. Gas gets a Volume and a
        Temperature.
      </Documentation>
      <StringVectorProperty name="FileName" command="AddFileName" clean_command="ClearFileNames"
          repeat_command="1" number_of_elements="0" animateable="0" panel_visibility="never">
        <FileListDomain name="files"/>
        <Documentation>
          A file, any file of a set, or a list of them as a time series.
        </Documentation>
      </StringVectorProperty>
      <IntVectorProperty name="Units" command="SetUnits" number_of_elements="1" default_values="0">
        <EnumerationDomain name="enum">
          <Entry value="0" text="File"/>
          <Entry value="1" text="Physical"/>
        </EnumerationDomain>
        <Documentation>
          Physical gives the arrays, the box and Region in kpc, solar masses, km/s and K, without
          factors of h or of the scale factor. A file that does not give its units is refused.
        </Documentation>
      </IntVectorProperty>
      <IntVectorProperty name="SingleFile" command="SetSingleFile"
          number_of_elements="1" default_values="0">
        <BooleanDomain name="bool"/>
        <Documentation>
          Reads one file of a set without the others.
        </Documentation>
      </IntVectorProperty>
      <StringVectorProperty name="Columns" command="AddColumn" clean_command="ClearColumns"
          repeat_command="1" number_of_elements="0">
        <Documentation>
          For a table or a .npy file without a header: the names of its columns in order, such as
          id, x, y, z and mass. One entry may hold several, with commas between them.
        </Documentation>
      </StringVectorProperty>
      <IntVectorProperty name="DecimalComma" command="SetDecimalComma"
          number_of_elements="1" default_values="0">
        <BooleanDomain name="bool"/>
        <Documentation>
          A table's commas are decimal marks, even in a number like 1,250.
        </Documentation>
      </IntVectorProperty>
      <StringVectorProperty name="RequiredColumns" command="AddRequiredColumn"
          clean_command="ClearRequiredColumns" repeat_command="1" number_of_elements="0"
          panel_visibility="advanced">
        <Documentation>
          Columns of a table to give as arrays under just these names, whatever their case, unit
          and punctuation. A cell in them that is no number is an error.
        </Documentation>
      </StringVectorProperty>
      <StringVectorProperty name="TopologyFileName" command="SetTopologyFileName" number_of_elements="1"
          default_values="">
        <FileListDomain name="files"/>
        <Documentation>
          A GRO or PDB file with the same atoms, which gives a trajectory their names and masses.
        </Documentation>
      </StringVectorProperty>
      <StringVectorProperty name="Selection" command="SetSelection" number_of_elements="1"
          default_values="">
        <Documentation>
          The atoms to read, such as "resname SOL and name OW". It knows name, resname, type, element,
          protein and water, with and, or, not and brackets. Empty means all.
        </Documentation>
      </StringVectorProperty>
      <StringVectorProperty name="AlignOn" command="SetAlignOn" number_of_elements="1"
          default_values="">
        <Documentation>
          A selection, such as "name CA". Each step is moved and turned, with its box, so that these
          atoms lie best on their places in the first step.
        </Documentation>
      </StringVectorProperty>
      <DoubleVectorProperty name="TypeMasses" command="AddTypeMass" clean_command="ClearTypeMasses"
          repeat_command="1" number_of_elements="0" number_of_elements_per_command="1">
        <Documentation>
          The masses of the atoms of type 1, 2 and so on. They take the place of the file's.
        </Documentation>
      </DoubleVectorProperty>
      <StringVectorProperty name="ParticleTypesInfo" information_only="1">
        <ArraySelectionInformationHelper attribute_name="Type"/>
      </StringVectorProperty>
      <StringVectorProperty name="ParticleTypes" command="SetTypeArrayStatus"
          information_property="ParticleTypesInfo" repeat_command="1" number_of_elements="0"
          number_of_elements_per_command="2" element_types="2 0">
        <ArraySelectionDomain name="array_list">
          <RequiredProperties>
            <Property name="ParticleTypesInfo" function="ArrayList"/>
          </RequiredProperties>
        </ArraySelectionDomain>
        <Documentation>
          The types to read: all, at first. A script may also name gas, dm, stars and black holes.
        </Documentation>
      </StringVectorProperty>
      <StringVectorProperty name="PointArraysInfo" information_only="1">
        <ArraySelectionInformationHelper attribute_name="Point"/>
      </StringVectorProperty>
      <StringVectorProperty name="PointArrays" command="SetPointArrayStatus"
          information_property="PointArraysInfo" repeat_command="1" number_of_elements="0"
          number_of_elements_per_command="2" element_types="2 0">
        <ArraySelectionDomain name="array_list">
          <RequiredProperties>
            <Property name="PointArraysInfo" function="ArrayList"/>
          </RequiredProperties>
        </ArraySelectionDomain>
        <Documentation>
          The arrays to read: all, at first.
        </Documentation>
      </StringVectorProperty>
      <IntVectorProperty name="UseRegion" command="SetUseRegion"
          number_of_elements="1" default_values="0">
        <BooleanDomain name="bool"/>
        <Documentation>
          Reads only the particles in Region.
        </Documentation>
      </IntVectorProperty>
      <DoubleVectorProperty name="Region" command="SetRegion"
          number_of_elements="6" default_values="0 1 0 1 0 1" panel_widget="rho_box">
        <Hints>
          <PropertyWidgetDecorator type="GenericDecorator" mode="visibility"
              property="UseRegion" value="1"/>
        </Hints>
        <Documentation>
          xmin, xmax, ymin, ymax, zmin, zmax. It may reach through the faces of a periodic box, and
          the particles are then moved to their images in it. The output does not repeat along an
          axis on which the region is shorter than the box.
        </Documentation>
      </DoubleVectorProperty>
      <DoubleVectorProperty name="Fraction" command="SetFraction"
          number_of_elements="1" default_values="1">
        <Documentation>
          Keeps each particle with this chance, and divides the masses by it. The same particles are
          kept each time.
        </Documentation>
      </DoubleVectorProperty>
      <IntVectorProperty name="PreviewLimit" command="SetPreviewLimit"
          number_of_elements="1" default_values="0">
        <IntRangeDomain name="range" min="0"/>
        <Documentation>
          With more particles than this, the output is a fair subsample. Particle Density and Power
          Spectrum still get every particle, if this reader is their Input. With 0, the output is a
          subsample only if the particles would not fit in memory. File, Open starts with 2500000.
        </Documentation>
      </IntVectorProperty>
      <IntVectorProperty name="WarnOfPreview" command="SetWarnOfPreview"
          number_of_elements="1" default_values="1" panel_visibility="advanced">
        <BooleanDomain name="bool"/>
        <Documentation>
          Warn when the output becomes a preview.
        </Documentation>
      </IntVectorProperty>
      <DoubleVectorProperty name="TimestepValues" information_only="1" repeatable="1">
        <TimeStepsInformationHelper/>
      </DoubleVectorProperty>
      @Threads@
      <PropertyGroup label="What to read">
        <Property name="Units"/>
        <Property name="ParticleTypes"/>
        <Property name="PointArrays"/>
        <Property name="UseRegion"/>
        <Property name="Region"/>
        <Property name="Fraction"/>
        <Property name="PreviewLimit"/>
        <Property name="WarnOfPreview"/>
        <Property name="SingleFile"/>
      </PropertyGroup>
      <PropertyGroup label="Atoms">
        <Property name="TopologyFileName"/>
        <Property name="Selection"/>
        <Property name="AlignOn"/>
        <Property name="TypeMasses"/>
      </PropertyGroup>
      <PropertyGroup label="Tables">
        <Property name="Columns"/>
        <Property name="DecimalComma"/>
        <Property name="RequiredColumns"/>
      </PropertyGroup>
      <Hints>
        <ReaderFactory filename_patterns="*" file_description="Rho: snapshots, trajectories and tables"/>
      </Hints>
    </SourceProxy>
  </ProxyGroup>
</ServerManagerConfiguration>
