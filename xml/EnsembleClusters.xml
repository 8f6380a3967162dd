<ServerManagerConfiguration>
  <ProxyGroup name="filters">
    <SourceProxy name="EnsembleClusters" class="vtkRhoEnsembleClusters" label="Ensemble Clusters">
      <Documentation short_help="An ensemble's trends, as a tree to walk through.">
        Clusters the members by Ward's method on the distances between their density fields.
        Bounds restrict the clustering to a region. The outputs are the selected node's Density, with the field data of Surface Density; its
        surfaces, with the array Member; a drawing of the tree, with Node, Size and Selected; the
        merges as SciPy lists them, with Left, Right, Height and Size; and a table of each Member's
        Name, Area and Cluster, which is the node of its leaf.
        Choosing another node only sums what is cached.
      </Documentation>
      <OutputPort name="Density" index="0"/>
      <OutputPort name="Surfaces" index="1"/>
      <OutputPort name="Radial Tree" index="2"/>
      <OutputPort name="Linkage" index="3"/>
      <OutputPort name="Members" index="4"/>
      <IntVectorProperty name="NumberOfLeaves" command="SetNumberOfLeaves"
          number_of_elements="1" default_values="20">
        <IntRangeDomain name="range" min="1"/>
        <Documentation>
          How many clusters the tree is cut to.
        </Documentation>
      </IntVectorProperty>
      <IntVectorProperty name="SelectedNode" command="SetSelectedNode"
          number_of_elements="1" default_values="-1" panel_widget="rho_radial_tree">
        <IntRangeDomain name="range" min="-1"/>
        <Documentation>
          The node to show. Members are 0 to N - 1, merge k is node N + k, and -1 is the root.
        </Documentation>
      </IntVectorProperty>
      <DoubleVectorProperty name="Tree" command="GetTree" information_only="1"
          si_class="vtkSIDataArrayProperty" panel_visibility="never">
        <Documentation>
          The drawing of the tree, for the panel.
        </Documentation>
      </DoubleVectorProperty>
      <StringVectorProperty name="MemberNames" command="GetMemberNames" information_only="1"
          si_class="vtkSIDataArrayProperty" panel_visibility="never"/>
      @Ensemble@
      @Periodic@
      @Dimensions@
      @Bounds@
      @Precision@
      @Device@
      @Threads@
      <PropertyGroup label="Tree">
        <Property name="SelectedNode"/>
        <Property name="NumberOfLeaves"/>
      </PropertyGroup>
      @EnsembleGroups@
      @BoundsBox@
      <Hints>
        <ShowInMenu category="Rho" icon=":/Rho/EnsembleClusters.svg"/>
        <View type="None" port="1"/>
        <View type="None" port="2"/>
        <View type="None" port="3"/>
        <View type="None" port="4"/>
      </Hints>
    </SourceProxy>
  </ProxyGroup>
</ServerManagerConfiguration>
