# The entry for the fm-tools repository. Whoever submits it fills in the empty values, which name
# people and published addresses.
id: farreach
name: farreach
description: |
  A verifier for C programs that proves bugs at any depth with inductive reachability witnesses.
  Every verdict rests on a certificate that a small checker has accepted.
input_languages:
  - C
project_url:
spdx_license_identifier: Apache-2.0
benchexec_toolinfo_module: benchexec.tools.farreach
fmtools_format_version: "2.0"
fmtools_entry_maintainers: []

maintainers: []

versions:
  - version: "0.1.0"
    doi:
    benchexec_toolinfo_options: []
    required_ubuntu_packages:
      - gcc
      - gcc-multilib

competition_participations:
  - competition: "SV-COMP 2028"
    track: Verification
    tool_version: "0.1.0"
    jury_member:

techniques:
  - Bit-Precise Analysis
  - Bounded Model Checking
  - k-Induction
  - Portfolio
  - Property-Directed Reachability
  - Ranking Functions

frameworks_solvers:
  - Z3

literature: []
