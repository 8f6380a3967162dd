<?xml version="1.0"?>
<!DOCTYPE platform SYSTEM "https://simgrid.org/simgrid.dtd">
<!-- A full fat tree of two levels, with a rank to each node and links of 100 Gbit/s and 1 µs. -->
<platform version="4.1">
  <cluster id="cluster" prefix="node" suffix="" radical="0-1023" speed="1Gf" bw="100Gbps" lat="1us"
           topology="FAT_TREE" topo_parameters="2;32,32;1,32;1,1"
           loopback_bw="100GBps" loopback_lat="0"/>
</platform>
