<?xml version="1.0"?>
<!DOCTYPE benchmark PUBLIC "+//IDN sosy-lab.org//DTD BenchExec benchmark 2.3//EN" "https://www.sosy-lab.org/benchexec/benchmark-2.3.dtd">
<!-- The limits and the categories of SV-COMP 2026, for the properties that farreach supports.
     It needs a checkout of sv-benchmarks beside this folder. -->
<benchmark tool="svcomp.farreach" displayName="farreach"
           timelimit="15 min" hardtimelimit="16 min" memlimit="15 GB" cpuCores="4">
  <resultfiles>**/witness.*</resultfiles>

  <rundefinition name="SV-COMP26_unreach-call">
    <propertyfile>../sv-benchmarks/c/properties/unreach-call.prp</propertyfile>
    <tasks name="C.unreach-call.Arrays">
      <includesfile>../sv-benchmarks/c/Arrays.set</includesfile>
    </tasks>
    <tasks name="C.unreach-call.BitVectors">
      <includesfile>../sv-benchmarks/c/BitVectors.set</includesfile>
    </tasks>
    <tasks name="C.unreach-call.Combinations">
      <includesfile>../sv-benchmarks/c/Combinations.set</includesfile>
    </tasks>
    <tasks name="C.unreach-call.ControlFlow">
      <includesfile>../sv-benchmarks/c/ControlFlow.set</includesfile>
      <includesfile>../sv-benchmarks/c/Sanity.set</includesfile>
    </tasks>
    <tasks name="C.unreach-call.ECA">
      <includesfile>../sv-benchmarks/c/ECA.set</includesfile>
    </tasks>
    <tasks name="C.unreach-call.Floats">
      <includesfile>../sv-benchmarks/c/Floats.set</includesfile>
    </tasks>
    <tasks name="C.unreach-call.Hardness">
      <includesfile>../sv-benchmarks/c/Hardness.set</includesfile>
    </tasks>
    <tasks name="C.unreach-call.Hardware">
      <includesfile>../sv-benchmarks/c/Hardware.set</includesfile>
    </tasks>
    <tasks name="C.unreach-call.Heap">
      <includesfile>../sv-benchmarks/c/Heap.set</includesfile>
      <includesfile>../sv-benchmarks/c/LinkedLists.set</includesfile>
    </tasks>
    <tasks name="C.unreach-call.Loops">
      <includesfile>../sv-benchmarks/c/Loops.set</includesfile>
      <includesfile>../sv-benchmarks/c/VerifyThis-Loops.set</includesfile>
    </tasks>
    <tasks name="C.unreach-call.ProductLines">
      <includesfile>../sv-benchmarks/c/ProductLines.set</includesfile>
    </tasks>
    <tasks name="C.unreach-call.Recursive">
      <includesfile>../sv-benchmarks/c/Recursive.set</includesfile>
      <includesfile>../sv-benchmarks/c/VerifyThis-Recursive.set</includesfile>
    </tasks>
    <tasks name="C.unreach-call.Sequentialized">
      <includesfile>../sv-benchmarks/c/Sequentialized.set</includesfile>
    </tasks>
    <tasks name="C.unreach-call.XCSP">
      <includesfile>../sv-benchmarks/c/XCSP.set</includesfile>
    </tasks>
  </rundefinition>

  <rundefinition name="SV-COMP26_valid-memsafety">
    <propertyfile>../sv-benchmarks/c/properties/valid-memsafety.prp</propertyfile>
    <tasks name="C.valid-memsafety.Arrays">
      <includesfile>../sv-benchmarks/c/Arrays.set</includesfile>
      <includesfile>../sv-benchmarks/c/Heap-Termination.set</includesfile>
      <includesfile>../sv-benchmarks/c/VerifyThis-Loops.set</includesfile>
      <includesfile>../sv-benchmarks/c/VerifyThis-Recursive.set</includesfile>
    </tasks>
    <tasks name="C.valid-memsafety.Heap">
      <includesfile>../sv-benchmarks/c/Heap.set</includesfile>
    </tasks>
    <tasks name="C.valid-memsafety.LinkedLists">
      <includesfile>../sv-benchmarks/c/LinkedLists.set</includesfile>
    </tasks>
    <tasks name="C.valid-memsafety.Juliet">
      <includesfile>../sv-benchmarks/c/Juliet.set</includesfile>
    </tasks>
    <tasks name="C.valid-memsafety.Other">
      <includesfile>../sv-benchmarks/c/Loops.set</includesfile>
      <includesfile>../sv-benchmarks/c/ControlFlow.set</includesfile>
      <includesfile>../sv-benchmarks/c/ControlFlow-Termination.set</includesfile>
      <includesfile>../sv-benchmarks/c/Recursive.set</includesfile>
    </tasks>
  </rundefinition>

  <rundefinition name="SV-COMP26_valid-memcleanup">
    <propertyfile>../sv-benchmarks/c/properties/valid-memcleanup.prp</propertyfile>
    <tasks name="C.valid-memcleanup.Main">
      <includesfile>../sv-benchmarks/c/Heap.set</includesfile>
      <includesfile>../sv-benchmarks/c/Juliet.set</includesfile>
      <includesfile>../sv-benchmarks/c/LinkedLists.set</includesfile>
      <includesfile>../sv-benchmarks/c/VerifyThis-Loops.set</includesfile>
      <includesfile>../sv-benchmarks/c/VerifyThis-Recursive.set</includesfile>
    </tasks>
  </rundefinition>

  <rundefinition name="SV-COMP26_no-overflow">
    <propertyfile>../sv-benchmarks/c/properties/no-overflow.prp</propertyfile>
    <tasks name="C.no-overflow.Juliet">
      <includesfile>../sv-benchmarks/c/Juliet.set</includesfile>
    </tasks>
    <tasks name="C.no-overflow.Main">
      <includesfile>../sv-benchmarks/c/Arrays.set</includesfile>
      <includesfile>../sv-benchmarks/c/BitVectors.set</includesfile>
      <includesfile>../sv-benchmarks/c/BitVectors-Termination.set</includesfile>
      <includesfile>../sv-benchmarks/c/ControlFlow.set</includesfile>
      <includesfile>../sv-benchmarks/c/ControlFlow-Termination.set</includesfile>
      <includesfile>../sv-benchmarks/c/ECA.set</includesfile>
      <includesfile>../sv-benchmarks/c/Floats.set</includesfile>
      <includesfile>../sv-benchmarks/c/Heap.set</includesfile>
      <includesfile>../sv-benchmarks/c/Heap-Termination.set</includesfile>
      <includesfile>../sv-benchmarks/c/LinkedLists.set</includesfile>
      <includesfile>../sv-benchmarks/c/Loops.set</includesfile>
      <includesfile>../sv-benchmarks/c/Recursive.set</includesfile>
      <includesfile>../sv-benchmarks/c/Sequentialized.set</includesfile>
      <includesfile>../sv-benchmarks/c/VerifyThis-Loops.set</includesfile>
      <includesfile>../sv-benchmarks/c/VerifyThis-Recursive.set</includesfile>
      <includesfile>../sv-benchmarks/c/XCSP.set</includesfile>
      <includesfile>../sv-benchmarks/c/SoftwareSystems-AWS-C-Common.set</includesfile>
      <includesfile>../sv-benchmarks/c/SoftwareSystems-DeviceDriversLinux64.set</includesfile>
    </tasks>
  </rundefinition>

  <rundefinition name="SV-COMP26_termination">
    <propertyfile>../sv-benchmarks/c/properties/termination.prp</propertyfile>
    <tasks name="C.termination.BitVectors">
      <includesfile>../sv-benchmarks/c/BitVectors-Termination.set</includesfile>
    </tasks>
    <tasks name="C.termination.MainControlFlow">
      <includesfile>../sv-benchmarks/c/ControlFlow-Termination.set</includesfile>
    </tasks>
    <tasks name="C.termination.MainHeap">
      <includesfile>../sv-benchmarks/c/Heap-Termination.set</includesfile>
    </tasks>
    <tasks name="C.termination.Other">
      <includesfile>../sv-benchmarks/c/Arrays.set</includesfile>
      <includesfile>../sv-benchmarks/c/BitVectors.set</includesfile>
      <includesfile>../sv-benchmarks/c/ControlFlow.set</includesfile>
      <includesfile>../sv-benchmarks/c/ECA.set</includesfile>
      <includesfile>../sv-benchmarks/c/Floats.set</includesfile>
      <includesfile>../sv-benchmarks/c/Heap.set</includesfile>
      <includesfile>../sv-benchmarks/c/Loops.set</includesfile>
      <includesfile>../sv-benchmarks/c/ProductLines.set</includesfile>
      <includesfile>../sv-benchmarks/c/Recursive.set</includesfile>
      <includesfile>../sv-benchmarks/c/Sequentialized.set</includesfile>
    </tasks>
  </rundefinition>
</benchmark>
