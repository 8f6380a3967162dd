<ServerManagerConfiguration>
  <ProxyGroup name="filters">
    <SourceProxy name="EnsembleClusters" class="vtkRhoEnsembleClusters" label="Ensemble Clusters">
      <Documentation short_help="An ensemble's trends, as a tree to walk through.">
        Clusters the members by Ward's method on the distances between their density fields.
        Bounds restrict the clustering to a region. The first output is the selected node's Density.
        It has the field data of Surface Density, the ClusterScale that was taken, and the member
        that is the node's Representative. The others are the node's surfaces, with the arrays
        Member, Cluster and Trend; a drawing of the tree, with Node, Size and Selected; the merges
        as SciPy lists them, with Left, Right, Height and Size; and a table of the members. There,
        Cluster is the node of a member's leaf, IsRepresentative marks one member of each leaf, Trend
        is 1 in the largest trend, and IsOutlier marks those that are far from all others, whose
        Trend is 0. Choosing
        another node only sums what is cached.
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
          How many clusters the tree is cut to. Up to 8, these are also the trends, which colour the
          surfaces. With more, the trends are found where the tree's heights jump most.
        </Documentation>
      </IntVectorProperty>
      <IntVectorProperty name="SelectedNode" command="SetSelectedNode"
          number_of_elements="1" default_values="-1" panel_widget="rho_radial_tree">
        <IntRangeDomain name="range" min="-1"/>
        <Documentation>
          The node to show. Members are 0 to N - 1, merge k is node N + k, and -1 is the root.
        </Documentation>
      </IntVectorProperty>
      <IntVectorProperty name="HoveredNode" command="SetHoveredNode" is_internal="1"
          number_of_elements="1" default_values="-2" panel_visibility="never">
        <Documentation>
          The node under the mouse, which is shown in the place of SelectedNode. -2 is none.
        </Documentation>
      </IntVectorProperty>
      <IntVectorProperty name="ClusterScale" command="SetClusterScale"
          number_of_elements="1" default_values="0">
        <EnumerationDomain name="enum">
          <Entry value="0" text="Auto"/>
          <Entry value="1" text="Spread"/>
          <Entry value="2" text="Bandwidth"/>
        </EnumerationDomain>
        <Documentation>
          The sigma of the fields that the tree compares. Fields that do not overlap are all equally
          far apart, so a tree often needs a wider kernel than a picture does. Spread takes the mean
          distance between the members, and a new panel starts with it. Bandwidth takes the density's
          own kernel. Auto takes the spread, unless the bandwidth is given or LSCV finds a minimum.
        </Documentation>
      </IntVectorProperty>
      @StateVersion@
      <DoubleVectorProperty name="Tree" command="GetTree" information_only="1"
          si_class="vtkSIDataArrayProperty" panel_visibility="never">
        <Documentation>
          The drawing of the tree, for the panel.
        </Documentation>
      </DoubleVectorProperty>
      <StringVectorProperty name="MemberNames" command="GetMemberNames" information_only="1"
          si_class="vtkSIDataArrayProperty" panel_visibility="never"/>
      @SurfacesInput@
      @Members@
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
        <Property name="ClusterScale"/>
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
