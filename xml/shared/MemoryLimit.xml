<DoubleVectorProperty name="MemoryLimit" command="SetMemoryLimit"
    number_of_elements="1" default_values="0" panel_visibility="advanced">
  <Documentation>
    The most bytes that the computation may take on each rank, such as 4e9. If Input is a Snapshot
    Reader, its file is streamed within them. With 0, the limit is the memory that is free.
  </Documentation>
</DoubleVectorProperty>
