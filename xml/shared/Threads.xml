<IntVectorProperty name="NumberOfThreads" command="SetNumberOfThreads"
    number_of_elements="1" default_values="0" panel_visibility="advanced">
  <IntRangeDomain name="range" min="0"/>
  <Documentation>
    Threads on each rank. 0 takes OMP_NUM_THREADS if that is set, and otherwise this rank's
    share of the machine's cores.
  </Documentation>
</IntVectorProperty>
<IntVectorProperty name="WarnOfUnusedOptions" command="SetWarnOfUnusedOptions"
    number_of_elements="1" default_values="1" panel_visibility="never">
  <BooleanDomain name="bool"/>
  <Documentation>
    Warn of each property that is set, but that the others leave without effect. A new panel
    turns this off, since it hides such properties.
  </Documentation>
</IntVectorProperty>
