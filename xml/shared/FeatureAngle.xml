<DoubleVectorProperty name="FeatureAngle" command="SetFeatureAngle"
    number_of_elements="1" default_values="0">
  <DoubleRangeDomain name="range" min="0" max="180"/>
  <Documentation>
    An edge is sharp where the faces bend by this many degrees or more; 30 suits most parts. Corners get
    their points first, then sharp and open edges, and then the faces. 0 turns this off.
  </Documentation>
</DoubleVectorProperty>
