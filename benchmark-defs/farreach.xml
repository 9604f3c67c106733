<?xml version="1.0"?>
<!DOCTYPE benchmark PUBLIC "+//IDN sosy-lab.org//DTD BenchExec benchmark 2.3//EN" "https://www.sosy-lab.org/benchexec/benchmark-2.3.dtd">
<!-- The competition's limits, on the categories that farreach is meant for.
     It needs a checkout of sv-benchmarks beside this folder. -->
<benchmark tool="svcomp.farreach" displayName="farreach"
           timelimit="15 min" hardtimelimit="16 min" memlimit="15 GB" cpuCores="4">
  <resultfiles>**/witness.*</resultfiles>

  <rundefinition name="SV-COMP_unreach-call">
    <propertyfile>../sv-benchmarks/c/properties/unreach-call.prp</propertyfile>
    <tasks name="C.unreach-call.Arrays">
      <includesfile>../sv-benchmarks/c/Arrays.set</includesfile>
    </tasks>
    <tasks name="C.unreach-call.BitVectors">
      <includesfile>../sv-benchmarks/c/BitVectors.set</includesfile>
    </tasks>
    <tasks name="C.unreach-call.ControlFlow">
      <includesfile>../sv-benchmarks/c/ControlFlow.set</includesfile>
    </tasks>
    <tasks name="C.unreach-call.Floats">
      <includesfile>../sv-benchmarks/c/Floats.set</includesfile>
    </tasks>
    <tasks name="C.unreach-call.Loops">
      <includesfile>../sv-benchmarks/c/Loops.set</includesfile>
      <includesfile>../sv-benchmarks/c/VerifyThis-Loops.set</includesfile>
    </tasks>
    <tasks name="C.unreach-call.Recursive">
      <includesfile>../sv-benchmarks/c/Recursive.set</includesfile>
    </tasks>
  </rundefinition>

  <rundefinition name="SV-COMP_no-overflow">
    <propertyfile>../sv-benchmarks/c/properties/no-overflow.prp</propertyfile>
    <tasks name="C.no-overflow.Arrays">
      <includesfile>../sv-benchmarks/c/Arrays.set</includesfile>
    </tasks>
    <tasks name="C.no-overflow.BitVectors">
      <includesfile>../sv-benchmarks/c/BitVectors.set</includesfile>
    </tasks>
    <tasks name="C.no-overflow.ControlFlow">
      <includesfile>../sv-benchmarks/c/ControlFlow.set</includesfile>
    </tasks>
    <tasks name="C.no-overflow.Floats">
      <includesfile>../sv-benchmarks/c/Floats.set</includesfile>
    </tasks>
    <tasks name="C.no-overflow.Loops">
      <includesfile>../sv-benchmarks/c/Loops.set</includesfile>
      <includesfile>../sv-benchmarks/c/VerifyThis-Loops.set</includesfile>
    </tasks>
    <tasks name="C.no-overflow.Recursive">
      <includesfile>../sv-benchmarks/c/Recursive.set</includesfile>
    </tasks>
  </rundefinition>

  <rundefinition name="SV-COMP_termination">
    <propertyfile>../sv-benchmarks/c/properties/termination.prp</propertyfile>
    <tasks name="C.termination.BitVectors">
      <includesfile>../sv-benchmarks/c/BitVectors.set</includesfile>
    </tasks>
    <tasks name="C.termination.ControlFlow">
      <includesfile>../sv-benchmarks/c/ControlFlow.set</includesfile>
    </tasks>
    <tasks name="C.termination.Loops">
      <includesfile>../sv-benchmarks/c/Loops.set</includesfile>
      <includesfile>../sv-benchmarks/c/VerifyThis-Loops.set</includesfile>
    </tasks>
    <tasks name="C.termination.Recursive">
      <includesfile>../sv-benchmarks/c/Recursive.set</includesfile>
    </tasks>
  </rundefinition>
</benchmark>
