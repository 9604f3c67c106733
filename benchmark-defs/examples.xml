<?xml version="1.0"?>
<!DOCTYPE benchmark PUBLIC "+//IDN sosy-lab.org//DTD BenchExec benchmark 2.3//EN" "https://www.sosy-lab.org/benchexec/benchmark-2.3.dtd">
<!-- The project's own examples. docs/svcomp.md has the command. -->
<benchmark tool="svcomp.farreach" walltimelimit="60 s">
  <resultfiles>output/*</resultfiles>

  <rundefinition name="unreach-call">
    <propertyfile>../examples/properties/unreach-call.prp</propertyfile>
  </rundefinition>

  <rundefinition name="valid-memsafety">
    <propertyfile>../examples/properties/valid-memsafety.prp</propertyfile>
  </rundefinition>

  <rundefinition name="no-overflow">
    <propertyfile>../examples/properties/no-overflow.prp</propertyfile>
  </rundefinition>

  <rundefinition name="termination">
    <propertyfile>../examples/properties/termination.prp</propertyfile>
  </rundefinition>

  <tasks>
    <include>../examples/*.yml</include>
  </tasks>
</benchmark>
